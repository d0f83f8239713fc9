package dataset

import "paradigm/eeg"

// Marks gives, for each class, the labels and codes that anchor its trials.
func (q *Question) Marks() [][]string { return q.marks }

// ClassOf is the class, by those marks, whose trial an event anchors; or -1.
func ClassOf(marks [][]string, e eeg.Event) int { return (&Question{marks: marks}).classOf(e) }

// Pose finds, in a dataset from Browse, the trials of a question that was settled on
// other recordings. Some of its classes may have none.
func (d *Dataset) Pose(q Question, marks [][]string) error {
	d.Question, d.marks = q, marks
	return d.findTrials()
}
