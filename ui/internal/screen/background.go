package screen

import "fyne.io/fyne/v2"

// background does work away from the interface, and hands its outcome to done on the interface's goroutine.
func background[T any](work func() (T, error), done func(T, error)) {
	go func() {
		value, err := work()
		fyne.Do(func() { done(value, err) })
	}()
}

// attempt is background for work that has no value.
func attempt(work func() error, done func(error)) {
	background(func() (struct{}, error) { return struct{}{}, work() }, func(_ struct{}, err error) { done(err) })
}

// latest does work in the background that may be asked for again before it is done.
type latest[T any] struct{ asked int }

// start is background, but drops the outcome if more was started, or all dropped, meanwhile.
func (l *latest[T]) start(work func() (T, error), done func(T, error)) {
	l.drop()
	asked := l.asked
	background(work, func(value T, err error) {
		if asked == l.asked {
			done(value, err)
		}
	})
}

func (l *latest[T]) drop() { l.asked++ }
