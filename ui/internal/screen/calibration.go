package screen

import (
	"fmt"

	"paradigm/analysis/figure"
	"paradigm/eeg/timing"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// calibrate runs the calibration on a rig that is being edited, and returns to its form with the lags measured.
func (a *App) calibrate(rig session.Rig) {
	config, err := session.Calibration(rig)
	if a.failed("Cannot calibrate", err) {
		return
	}
	a.launch(config, func(o session.Outcome) {
		measured, audit, err := rig.Calibrated(o)
		a.showRig(measured)
		if o.Failure == "" && o.Journal != "" && !a.failed("The calibration failed", err) {
			a.showCalibration(audit)
		}
	})
}

func (a *App) showCalibration(audit *timing.Audit) {
	column := look.Column(10)
	for _, s := range audit.Sensors {
		column.Add(look.Line(look.Good, fmt.Sprintf("%s saw %d of %d cues: lag %.2f ms, jitter %.2f ms.", s.Channel, s.Seen, s.Cues, s.LagMs, s.JitterMs)))
	}
	for _, f := range figure.OfAudit(audit)[:1] {
		column.Add(picture(f, 220))
	}
	column.Add(look.Body("The lags are in the form. Save the rig to keep them.").Wrapped())
	a.popUp("The rig is calibrated", column, "Close")
}
