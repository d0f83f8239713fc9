package screen

import (
	"context"
	"errors"
	"fmt"
	"os"

	"fyne.io/fyne/v2"

	"paradigm/analysis"
	"paradigm/analysis/model"
	"paradigm/ui/internal/look"
)

// askToTrain offers to train one of a result's decoders on all its trials.
func (r *result) askToTrain() {
	request, decoders := r.request, r.found.Settings.Decoders
	request.Decoders = []string{decoders[0]}
	r.app.popUp("Train a model", look.Column(10,
		look.Body("A model decodes this person's later sessions as they run, trial by trial. One trained on mental-tasks with ar-svm also drives the speller.").Wrapped(),
		look.Field("Decoder", look.Choice(decoders, decoders[0], func(name string) { request.Decoders[0] = name })),
	), "Cancel", answer{"Train", func() { r.app.train(request, r.fileStem()+"_"+request.Decoders[0]) }})
}

// train saves a model among the user's own, under a name that is still free.
func (a *App) train(request analysis.Request, name string) {
	ctx, cancel := context.WithCancel(context.Background())
	stage, meter := look.Body("Starting…"), look.NewMeter()
	box := a.popUp("Training", look.Column(10, stage, meter), "", answer{"Cancel", cancel})
	request.Permutations, request.Yield = analysis.QuickOnly, true
	request.Progress = throttled(func(p analysis.Progress) {
		fyne.Do(func() {
			stage.Set(p.Stage)
			meter.Set(share(p))
		})
	})
	var path string
	background(func() (*model.Model, error) {
		defer cancel()
		m, err := model.Train(ctx, request)
		if err != nil {
			return nil, err
		}
		path = unused(modelsFolder(), name, model.Extension)
		return m, errors.Join(os.MkdirAll(modelsFolder(), 0o777), m.Save(path))
	}, func(m *model.Model, err error) {
		box.Hide()
		if !errors.Is(err, context.Canceled) && !a.failed("Cannot train a model", err) {
			a.offerModel(m, path)
		}
	})
}

func (a *App) offerModel(m *model.Model, path string) {
	info := m.Info()
	use := func(speak bool) func() {
		return func() {
			a.config.Model, a.config.Speak = path, speak
			a.showSetUp()
		}
	}
	text := fmt.Sprintf("%s, trained on %s. It scored %.0f%% on trials that it had not seen; chance is %.0f%%.", info.Decoder, look.Count(info.Trials, "trial"), 100*info.Accuracy, 100*info.Chance)
	answers := []answer{{"Use for live feedback", use(false)}}
	if pair := info.Speller; pair != nil {
		text += fmt.Sprintf(" In the speller, “%s” makes dots and dashes, and “%s” is the pause.", pair.Signal, pair.Pause)
		answers = append(answers, answer{"Use in the speller", use(true)})
	}
	content := append([]fyne.CanvasObject{look.Body(text).Wrapped()}, lines(look.Caution, m.Warnings())...)
	a.popUp("The model is saved", look.Column(10, append(content, look.Caption(path).Wrapped())...), "Close", answers...)
}
