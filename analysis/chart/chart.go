// Package chart holds the numbers behind a decoder's figures as plain data.
// Package analysis/figure draws them. No value is ever NaN or infinite.
package chart

// Chart is one figure or table. Exactly one of its last five fields is set.
type Chart struct {
	// ID is a short name that is safe in a file name, such as "packet-map".
	ID      string `json:"id"`
	Title   string `json:"title"`
	Caption string `json:"caption,omitempty"`

	Heatmap *Heatmap `json:"heatmap,omitempty"`
	Bars    *Bars    `json:"bars,omitempty"`
	Lines   *Lines   `json:"lines,omitempty"`
	Scalps  *Scalps  `json:"scalps,omitempty"`
	Table   *Table   `json:"table,omitempty"`
}

// Axis names the cells along one side of a heat map: one tick a cell, or with no
// ticks a linear scale from the centre of the first cell to that of the last.
type Axis struct {
	Label string   `json:"label"`
	Ticks []string `json:"ticks,omitempty"`
	From  float64  `json:"from,omitempty"`
	To    float64  `json:"to,omitempty"`
}

// Heatmap is a grid of values, indexed [y][x].
type Heatmap struct {
	X      Axis        `json:"x"`
	Y      Axis        `json:"y"`
	Unit   string      `json:"unit"`
	Values [][]float64 `json:"values"`
	// Signed asks for a colour scale that is centred on zero.
	Signed bool `json:"signed,omitempty"`
	// Boxes outline regions, in the units of linear axes.
	Boxes []Box `json:"boxes,omitempty"`
}

// Box is a rectangle on a heat map.
type Box struct {
	X0 float64 `json:"x0"`
	X1 float64 `json:"x1"`
	Y0 float64 `json:"y0"`
	Y1 float64 `json:"y1"`
}

// Series is a named run of values.
type Series struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// Level is a horizontal reference line, such as chance.
type Level struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// Bars has one group of bars a label, and in each group one bar a series.
type Bars struct {
	Labels []string `json:"labels"`
	YLabel string   `json:"y_label"`
	Series []Series `json:"series"`
	Levels []Level  `json:"levels,omitempty"`
}

// Lines has one curve a series, each with one value an X.
type Lines struct {
	XLabel string    `json:"x_label"`
	YLabel string    `json:"y_label"`
	X      []float64 `json:"x"`
	Series []Series  `json:"series"`
	Levels []Level   `json:"levels,omitempty"`
}

// Scalps is a row of scalp maps, each with one value a channel.
type Scalps struct {
	Channels []string `json:"channels"`
	Maps     []Series `json:"maps"`
	// Signed asks for a colour scale that is centred on zero.
	Signed bool `json:"signed,omitempty"`
}

// Table is text in rows, each as long as the header.
type Table struct {
	Header []string   `json:"header"`
	Rows   [][]string `json:"rows"`
}
