package figure

import (
	"strconv"
	"strings"

	"paradigm/analysis/chart"
	"paradigm/analysis/figure/internal/paint"
)

// ofCharts draws the charts of a decoder.
func ofCharts(charts []chart.Chart, decoder string) []Figure {
	var all []Figure
	for _, c := range charts {
		var f Figure
		switch {
		case c.Heatmap != nil:
			f = heatmap(*c.Heatmap)
		case c.Bars != nil:
			f = bars(*c.Bars)
		case c.Lines != nil:
			f = lines(*c.Lines)
		case c.Scalps != nil:
			f = scalps(*c.Scalps)
		default:
			continue
		}
		f.ID, f.Title = chartNames(c, decoder)
		f.Caption, f.Group = c.Caption, Decoders
		all = append(all, f)
	}
	return all
}

func chartNames(c chart.Chart, decoder string) (id, title string) {
	if strings.Contains(c.Title, decoder) {
		return decoder + "-" + c.ID, c.Title
	}
	return decoder + "-" + c.ID, c.Title + ": " + decoder
}

func heatmap(h chart.Heatmap) Figure {
	data := Table{Header: []string{h.Y.Label + " by " + h.X.Label}}
	cell := func(axis chart.Axis, i, n int) string {
		if i < len(axis.Ticks) {
			return axis.Ticks[i]
		}
		return number(axis.From + (axis.To-axis.From)*float64(i)/float64(max(n-1, 1)))
	}
	for y, row := range h.Values {
		data.add(numbers(cell(h.Y, y, len(h.Values)), row)...)
		for x := len(data.Header) - 1; x < len(row); x++ {
			data.Header = append(data.Header, cell(h.X, x, len(row)))
		}
	}
	grid := paint.Grid{Heatmap: h}
	if cells := len(h.X.Ticks) * len(h.Y.Ticks); cells > 0 && cells <= 64 {
		for _, row := range h.Values {
			var texts []string
			for _, value := range row {
				texts = append(texts, strconv.FormatFloat(value, 'g', 3, 64))
			}
			grid.Texts = append(grid.Texts, texts)
		}
	}
	width := 520
	if len(h.X.Ticks) > 24 {
		width = 720
	}
	return Figure{Width: width, Height: min(820, max(300, 100+11*len(h.Y.Ticks))), Data: data, drawing: grid}
}

func bars(b chart.Bars) Figure {
	data := seriesTable("", len(b.Labels), func(i int) string { return b.Labels[i] }, b.Series)
	return Figure{Width: max(520, min(720, 16*len(b.Labels))), Height: 300, Data: data, drawing: paint.Bars(b)}
}

func lines(l chart.Lines) Figure {
	data := seriesTable(l.XLabel, len(l.X), func(i int) string { return number(l.X[i]) }, l.Series)
	return Figure{Width: 520, Height: 260, Data: data, drawing: paint.Lines(l)}
}

func scalps(s chart.Scalps) Figure {
	data := seriesTable("channel", len(s.Channels), func(i int) string { return s.Channels[i] }, s.Maps)
	columns := max(1, min(len(s.Maps), 4))
	if len(s.Maps) > 8 {
		columns = 6
	}
	side := min(170, 660/columns)
	return Figure{
		Width: max(320, side*columns+70), Height: (side + 24) * max(1, (len(s.Maps)+columns-1)/columns),
		Data: data, drawing: paint.Scalps(s),
	}
}

// seriesTable has one column a series, after a column of labels.
func seriesTable(heading string, rows int, label func(int) string, series []chart.Series) Table {
	t := Table{Header: []string{heading}}
	for _, s := range series {
		t.Header = append(t.Header, s.Name)
	}
	for i := range rows {
		row := make([]string, len(t.Header))
		row[0] = label(i)
		for j, s := range series {
			if i < len(s.Values) {
				row[j+1] = number(s.Values[i])
			}
		}
		t.add(row...)
	}
	return t
}
