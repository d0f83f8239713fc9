package screen

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"time"

	"fyne.io/fyne/v2"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
	"paradigm/session"
)

// job is an analysis: what was asked, how far it is, and what it has found.
// It goes on when its page is left, until another analysis or a run begins.
type job struct {
	request analysis.Request
	// outcome is set for a run that has just ended.
	outcome *session.Outcome

	found    *findings
	progress analysis.Progress
	err      error
	// cancel is nil unless the analysis is running.
	cancel context.CancelFunc
	// changed is called when any of the above has.
	changed func()
}

// findings are a result, ready to show.
type findings struct {
	*analysis.Result
	audits  []runAudit
	figures []figure.Figure
	tables  []figure.Table
	// problems are those of loading and saving.
	problems []string
}

type runAudit struct {
	*timing.Audit
	run string
}

// gather adds figures, tables and the runs' timing audits to a result. It reads files.
func gather(result *analysis.Result, save bool) *findings {
	f := &findings{Result: result, figures: figure.OfResult(result), tables: figure.TablesOfResult(result)}
	if save {
		if err := analysis.Save(result); err != nil {
			f.problems = append(f.problems, "the result was not saved: "+err.Error())
		}
	}
	for i, path := range result.Settings.Paths {
		run, inStudy := bids.Locate(path)
		if !inStudy {
			continue
		}
		audit, err := timing.Load(filepath.Join(run.ResultsDir(), timing.FileName))
		if err == nil {
			f.addAudit(audit, i+1, run.Stem(), len(result.Settings.Paths) > 1)
		} else if !errors.Is(err, fs.ErrNotExist) {
			f.problems = append(f.problems, err.Error())
		}
	}
	return f
}

func (f *findings) addAudit(audit *timing.Audit, number int, run string, several bool) {
	f.audits = append(f.audits, runAudit{audit, run})
	name := func(id, title *string) {
		if several {
			*id, *title = fmt.Sprint(*id, "-", number), *title+": "+run
		}
	}
	for _, fig := range figure.OfAudit(audit) {
		name(&fig.ID, &fig.Title)
		f.figures = append(f.figures, fig)
	}
	for _, table := range figure.TablesOfAudit(audit) {
		name(&table.ID, &table.Title)
		f.tables = append(f.tables, table)
	}
}

// again returns a job that asks the same.
func (j *job) again() *job { return &job{request: j.request, outcome: j.outcome} }

// analyse starts a job in place of any other, and shows its page.
func (a *App) analyse(j *job) {
	a.stopAnalysis()
	ctx, cancel := context.WithCancel(context.Background())
	a.job, j.cancel = j, cancel
	a.showResult(j)

	change := func(edit func()) {
		fyne.Do(func() {
			edit()
			j.changed()
		})
	}
	request := j.request
	request.Yield = true
	request.Progress = throttled(func(p analysis.Progress) { change(func() { j.progress = p }) })
	request.Quick = func(quick *analysis.Result) {
		found := gather(quick, true)
		change(func() { j.found = found })
	}
	background(func() (*findings, error) {
		defer cancel()
		result, err := analysis.Analyze(ctx, request)
		if err != nil {
			return nil, err
		}
		return gather(result, true), nil
	}, func(found *findings, err error) {
		if j.cancel, j.err = nil, err; err == nil {
			j.found = found
		}
		j.changed()
	})
}

// throttled passes on a change of stage at once, and progress within one a few times a second.
func throttled(tell func(analysis.Progress)) func(analysis.Progress) {
	var stage string
	var told time.Time
	return func(p analysis.Progress) {
		if p.Stage != stage || time.Since(told) > 300*time.Millisecond {
			stage, told = p.Stage, time.Now()
			tell(p)
		}
	}
}

func share(p analysis.Progress) float64 { return float64(p.Done) / float64(max(p.Total, 1)) }

func (a *App) stopAnalysis() {
	if a.job != nil && a.job.cancel != nil {
		a.job.cancel()
	}
}

// openVerdict shows a session's saved result, or analyses it if it has none.
func (a *App) openVerdict(recordings []string) {
	j := &job{request: analysis.Request{Paths: recordings}}
	if running := a.job; running != nil && running.cancel != nil && reflect.DeepEqual(running.request, j.request) {
		a.showResult(running)
		return
	}
	from := a.page
	background(func() (*findings, error) {
		saved, err := analysis.Saved(recordings...)
		if err != nil {
			return nil, err
		}
		if s := saved.Settings; !s.Planned {
			j.request.Target, j.request.Decoders, j.request.Classes, j.request.Window = s.Target, s.Decoders, s.Classes, s.Window
		}
		return gather(saved, false), nil
	}, func(found *findings, _ error) {
		switch j.found = found; {
		case a.page != from:
		case found == nil: // a result that cannot be read is made anew
			a.analyse(j)
		default:
			a.showResult(j)
		}
	})
}
