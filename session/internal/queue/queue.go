// Package queue hands work to a goroutine that may be slow or stuck, without ever
// making the sender wait.
package queue

import "sync"

// Queue has no limit to its length. It is safe for concurrent use.
type Queue[T any] struct {
	mu      sync.Mutex
	changed sync.Cond
	items   []T
	closed  bool
}

// New returns an empty queue.
func New[T any]() *Queue[T] {
	q := new(Queue[T])
	q.changed.L = &q.mu
	return q
}

// Add appends an item.
func (q *Queue[T]) Add(item T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = append(q.items, item)
	q.changed.Signal()
}

// Len is the number of items that have not been taken.
func (q *Queue[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.items)
}

// Close says that no Add follows.
func (q *Queue[T]) Close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
	q.changed.Signal()
}

// Batches is for one goroutine to range over. It yields all the items that wait,
// whenever there are some, until the queue is closed and empty.
func (q *Queue[T]) Batches(yield func([]T) bool) {
	for {
		q.mu.Lock()
		for len(q.items) == 0 && !q.closed {
			q.changed.Wait()
		}
		batch := q.items
		q.items = nil
		q.mu.Unlock()
		if len(batch) == 0 || !yield(batch) {
			return
		}
	}
}
