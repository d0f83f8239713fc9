package figure

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"io"
	"slices"
	"strings"
	"testing"

	"paradigm/analysis"
	"paradigm/analysis/chart"
	"paradigm/eeg/timing"
)

func everyFigure(r *analysis.Result) []Figure {
	return slices.Concat(OfResult(r), OfAudit(madeUpAudit()),
		[]Figure{Component(r.Cleaning.Components[0], 0), Trend([]Session{{"run 1", r}, {"not analysed", nil}, {"run 2", r}})})
}

func find(t *testing.T, figures []Figure, id string) Figure {
	at := slices.IndexFunc(figures, func(f Figure) bool { return f.ID == id })
	if at < 0 {
		t.Fatalf("there is no figure %s", id)
	}
	return figures[at]
}

// where gives the bounds of the pixels that pass a test.
func where(picture image.Image, is func(color.RGBA) bool) (bounds image.Rectangle) {
	pixels := picture.(*image.RGBA)
	for y := range pixels.Rect.Dy() {
		for x := range pixels.Rect.Dx() {
			if is(pixels.RGBAAt(x, y)) {
				bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return bounds
}

func TestNothingIsClipped(t *testing.T) {
	long := strings.Repeat("a long name ", 5)
	for _, f := range everyFigure(madeUpResult("left", long+"1", long+"2")) {
		for _, style := range []Style{{Titled: true}, {Width: 380, Height: 240, Dark: true}} {
			picture := f.Image(style)
			ground := picture.At(0, 0)
			ink := where(picture, func(c color.RGBA) bool { return c != ground })
			if !ink.In(picture.Bounds().Inset(1)) || ink.Dx() < picture.Bounds().Dx()/3 {
				t.Errorf("%s covers %v of %v", f.ID, ink, picture.Bounds())
			}
			if r, _, _, _ := ground.RGBA(); style.Dark != (r < 0x8000) {
				t.Errorf("%s has the ground %v", f.ID, ground)
			}
		}
	}
}

func TestABarIsAsLongAsItsAccuracy(t *testing.T) {
	length := func(value float64) float64 {
		f := accuracy([]analysis.Score{{Decoder: "wpd", BalancedAccuracy: value, Significant: true}})
		picture := f.Image(Style{Scale: 2}).(*image.RGBA)
		if picture.Rect.Dx() != 2*f.Width {
			t.Fatalf("the image is %v at twice the scale", picture.Rect)
		}
		draw.Draw(picture, image.Rect(0, 0, 2*f.Width, 60), image.White, image.Point{}, draw.Src) // the legend
		return float64(where(picture, func(c color.RGBA) bool { return c == color.RGBA{0, 0x72, 0xb2, 255} }).Dx())
	}
	if ratio := length(0.4) / length(0.8); !(ratio > 0.49 && ratio < 0.51) {
		t.Errorf("40%% is drawn %.3f times as long as 80%%", ratio)
	}
}

func TestOnlyAnUnexplainedControlIsAnAlarm(t *testing.T) {
	for excuse, want := range map[string]bool{"": true, "a rhythm from the scalp": false} {
		f := checks([]analysis.Score{{Controls: []analysis.Check{{BalancedAccuracy: 0.8, Significant: true, Excused: excuse}}}})[0]
		alarm := where(f.Image(Style{}), func(c color.RGBA) bool { return c == color.RGBA{0xd5, 0x5e, 0, 255} })
		if alarm.Empty() == want || !strings.HasSuffix(f.Data.Rows[0][6], excuse) {
			t.Errorf("with the excuse %q, the alarm covers %v and the table says %v", excuse, alarm, f.Data.Rows)
		}
	}
}

func TestScalpMapsHaveLeftOnTheLeftAndTheNoseUp(t *testing.T) {
	channels := strings.Fields("F3 F4 Cz P3 P4 EXG1")
	picture := scalps(chart.Scalps{Channels: channels, Signed: true, Maps: []chart.Series{{Values: []float64{1, 0, 0, 0, 0, 9}}}}).Image(Style{}).(*image.RGBA)
	head := picture.SubImage(image.Rect(0, 0, picture.Rect.Dx()-70, picture.Rect.Dy()))
	outline := where(head, func(c color.RGBA) bool { return c.R < 60 && c.B < 60 })
	red := where(head, func(c color.RGBA) bool { return c.R > 150 && c.G < 60 })
	if middle := outline.Min.Add(outline.Max).Div(2); red.Empty() || red.Max.X > middle.X || red.Max.Y > middle.Y+outline.Dy()/20 {
		t.Errorf("F3 is at %v in a head at %v", red, outline)
	}
}

func TestConfusionRowsAreTheTrueClass(t *testing.T) {
	f := confusion(analysis.Score{Classes: []string{"a", "b"}, Confusion: [][]int{{0, 9}, {4, 4}}}, Headline)
	picture := f.Image(Style{}).(*image.RGBA)
	darkest := where(picture.SubImage(image.Rect(0, 0, f.Width-70, f.Height)), func(c color.RGBA) bool { return c == color.RGBA{0x08, 0x34, 0x6b, 255} })
	if darkest.Min.X < f.Width/3 || darkest.Max.Y > f.Height/2 || !slices.Equal(f.Data.Rows[0], []string{"a", "0", "9"}) {
		t.Errorf("a decoded as b is drawn at %v, and listed as %v", darkest, f.Data.Rows)
	}
}

func TestLabelsStayTextInSVG(t *testing.T) {
	const name = `</text><b>&"$x$`
	figures := everyFigure(madeUpResult(name, "يمين\x01"))
	for _, f := range figures {
		var svg bytes.Buffer
		if err := f.WriteSVG(&svg, Style{Titled: true}); err != nil {
			t.Fatal(err)
		}
		if text := svg.String(); strings.Count(text, "<image ") != strings.Count(text, `preserveAspectRatio="none"`) {
			t.Errorf("%s has a picture that would not line up with its axes", f.ID)
		}
		var texts []string
		for parser := xml.NewDecoder(&svg); ; {
			token, err := parser.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", f.ID, err)
			}
			if text, ok := token.(xml.CharData); ok {
				texts = append(texts, string(text))
			}
		}
		if !slices.Contains(texts, f.Title) || f.ID == "wpd-confusion" && (!slices.Contains(texts, name) || !slices.Contains(texts, "يمين ")) {
			t.Errorf("%s has the texts %q", f.ID, texts)
		}
	}
	if rows := find(t, figures, "trend").Data.Rows; len(rows) != 2 || rows[1][0] != "run 2" {
		t.Errorf("the trend lists %v", rows)
	}
}

func TestEmptyAndFlatDataAreDrawn(t *testing.T) {
	flat := []chart.Series{{Values: []float64{0, 0, 0}}}
	r := &analysis.Result{
		CueResponse: &analysis.CueResponse{}, Cleaning: &analysis.Cleaning{},
		Results: []analysis.Score{{Null: []float64{0, 1}, Charts: []chart.Chart{
			{ID: "../a", Heatmap: &chart.Heatmap{}}, {ID: "../a", Heatmap: &chart.Heatmap{Values: [][]float64{{3}}}},
			{Heatmap: &chart.Heatmap{Values: [][]float64{{0, 0}, {0}}, Signed: true}},
			{Bars: &chart.Bars{}}, {Bars: &chart.Bars{Labels: []string{"a"}, Series: flat}},
			{Lines: &chart.Lines{X: []float64{1}, Series: flat}}, {Scalps: &chart.Scalps{}},
			{Scalps: &chart.Scalps{Channels: []string{"T3", "T7", "Cz"}, Maps: flat}},
			{Scalps: &chart.Scalps{Channels: []string{"1", "2", "3"}, Maps: flat}},
		}}},
	}
	ids := map[string]bool{}
	for _, f := range slices.Concat(OfResult(r), OfAudit(&timing.Audit{}), []Figure{Trend(nil), Component(analysis.Component{}, 0)}) {
		var svg strings.Builder
		if err := f.WriteSVG(&svg, Style{}); err != nil || strings.Contains(svg.String(), "NaN,") || strings.Contains(svg.String(), `"NaN`) {
			t.Errorf("%s has NaN, or gave %v", f.ID, err)
		}
		if size := f.Image(Style{Width: 1, Height: 1}).Bounds().Size(); size != image.Pt(minSide, minSide) || ids[f.ID] || strings.ContainsAny(f.ID, "./") {
			t.Errorf("%q is %v, or its ID is unfit", f.ID, size)
		}
		ids[f.ID] = true
	}
}

func TestTSVCellsStayText(t *testing.T) {
	var out bytes.Buffer
	if err := (Table{Header: []string{"a\tb", "c\r\nd", `"e`}, Rows: [][]string{{"=SUM(A1)", "-1.5", " @x"}}}).WriteTSV(&out); err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(&out)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if want := []string{"a b", "c d", `"e`, "'=SUM(A1)", "-1.5", "'@x"}; err != nil || !slices.Equal(slices.Concat(rows...), want) {
		t.Errorf("got %q, %v", rows, err)
	}
}
