package chart

import (
	"cmp"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The size of a plot, in points.
const plotWidth, plotHeight, plotMargin = 600, 360, 12

// WriteSVG plots the sweep on logarithmic axes: a line through each scheduler's
// means, a bar over the range of its repeats, and the lower bound. A cost of no
// rounds has no place on such axes, and is not drawn.
func (s *Sweep) WriteSVG(w io.Writer) error {
	return s.write(func() error {
		var svg strings.Builder
		if err := s.draw(vgsvg.New(plotWidth, plotHeight), &svg); err != nil {
			return err
		}
		// Most computers lack the font, but have one of the same widths.
		const family = `style="font-family:Liberation Sans`
		_, err := io.WriteString(w, strings.ReplaceAll(svg.String(), family, family+",Arial,Helvetica,sans-serif"))
		return err
	})
}

// WritePNG writes the plot of [Sweep.WriteSVG] as an image of 1200 by 720 pixels.
func (s *Sweep) WritePNG(w io.Writer) error {
	return s.write(func() error {
		return s.draw(vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(plotWidth, plotHeight), vgimg.UseDPI(144))}, w)
	})
}

// The colours are from Okabe and Ito's palette for colour-blind readers. Shapes
// differ too, so that lines which coincide all stay in sight.
var (
	lineColours = []color.RGBA{
		{0x77, 0x77, 0x77, 255}, {0xe6, 0x9f, 0x00, 255}, {0x00, 0x9e, 0x73, 255},
		{0x00, 0x72, 0xb2, 255}, {0xcc, 0x79, 0xa7, 255}, {0xd5, 0x5e, 0x00, 255}, {0x56, 0xb4, 0xe9, 255},
	}
	lineShapes = []draw.GlyphDrawer{
		draw.PlusGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
	}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (s *Sweep) draw(canvas vg.CanvasWriterTo, w io.Writer) error {
	p, key := plot.New(), plot.NewLegend()
	key.Top, key.Left, key.Padding, key.ThumbnailWidth, key.TextStyle.Font = true, true, 6, 26, sans(11)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)

	keyWidth := key.TextStyle.Width("lower bound")
	for i, scheduler := range s.schedulers {
		line, marks, err := addCurve(p, curve(s.points(scheduler)).drawable(), i)
		if err != nil {
			return err
		}
		name := clip(scheduler, 24)
		key.Add(name, line, marks)
		keyWidth = max(keyWidth, key.TextStyle.Width(name))
	}
	var bound curve
	for _, jobs := range s.sizes() {
		bound = append(bound, point{Jobs: jobs, Mean: s.bound(jobs), Min: s.bound(jobs)})
	}
	line, marks, err := plotter.NewLinePoints(bound.drawable())
	if err != nil {
		return err
	}
	line.Dashes, marks.Shape, marks.Radius = []vg.Length{4, 3}, draw.CircleGlyph{}, 1.5
	p.Add(line, marks)
	key.Add("lower bound", line, marks)
	keyWidth += key.ThumbnailWidth + 2*plotMargin
	s.setAxes(p)

	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	body := draw.Crop(page, plotMargin, -plotMargin, plotMargin, -plotMargin)
	heading(&body, cmp.Or(s.Title, "Rounds per job"), 14, color.Black)
	heading(&body, s.Caption, 10, color.Gray{Y: 90})
	body.Max.Y -= 6
	p.Draw(draw.Crop(body, 0, -keyWidth, 0, 0))
	key.Draw(draw.Crop(body, body.Size().X-keyWidth+1.5*plotMargin, 0, 0, 0))
	_, err = canvas.WriteTo(w)
	return err
}

// heading writes a line, cut to fit, at the top of c, and takes its space from c.
func heading(c *draw.Canvas, line string, size vg.Length, ink color.Color) {
	if line == "" {
		return
	}
	style := text.Style{Color: ink, Font: sans(size), YAlign: draw.YTop, Handler: plot.DefaultTextHandler}
	limit := 200
	for style.Width(clip(line, limit)) > c.Size().X {
		limit--
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, clip(line, limit))
	c.Max.Y -= 1.4 * size
}

// A curve is one scheduler's points, as package plotter reads them.
type curve []point

func (c curve) Len() int                         { return len(c) }
func (c curve) XY(i int) (x, y float64)          { return float64(c[i].Jobs), c[i].Mean }
func (c curve) YError(i int) (low, high float64) { return c[i].Mean - c[i].Min, c[i].Max - c[i].Mean }

// drawable drops what a logarithmic axis cannot show.
func (c curve) drawable() curve {
	c = slices.DeleteFunc(c, func(p point) bool { return p.Mean <= 0 })
	for i, p := range c {
		if p.Min <= 0 {
			c[i].Min = p.Mean
		}
	}
	return c
}

// addCurve plots c in the index-th style.
func addCurve(p *plot.Plot, c curve, index int) (*plotter.Line, *plotter.Scatter, error) {
	line, marks, err := plotter.NewLinePoints(c)
	if err != nil {
		return nil, nil, err
	}
	ranges, err := plotter.NewYErrorBars(slices.DeleteFunc(slices.Clone(c), func(p point) bool { return p.Min == p.Max }))
	if err != nil {
		return nil, nil, err
	}
	ink := lineColours[index%len(lineColours)]
	line.Color, line.Width = ink, 1.4
	marks.Color, marks.Shape, marks.Radius = ink, lineShapes[index%len(lineShapes)], 4
	ranges.Color, ranges.Width, ranges.CapWidth = ink, 0.8, 5
	p.Add(line, ranges, marks)
	return line, marks, nil
}

func (s *Sweep) setAxes(p *plot.Plot) {
	sizes := s.sizes()
	p.X.Min, p.X.Max = float64(sizes[0])/1.15, float64(sizes[len(sizes)-1])*1.15
	if p.Y.Min > p.Y.Max { // nothing is drawn
		p.Y.Min, p.Y.Max = 1, 1
	}
	p.Y.Min, p.Y.Max = p.Y.Min/1.3, p.Y.Max*1.3
	p.X.Label.Text, p.X.Tick.Marker = "jobs in the batch", sizeTicks(sizes)
	p.Y.Label.Text, p.Y.Tick.Marker = "rounds per job", plot.TickerFunc(logTicks)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Padding, axis.Label.Padding = plot.LogScale{}, 0, 4
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Length = sans(11), sans(10), 4
	}
}

// sizeTicks marks the sizes that were run, and labels those that have room.
func sizeTicks(sizes []int) plot.ConstantTicks {
	room := math.Log(float64(sizes[len(sizes)-1])/float64(sizes[0])) / 12
	ticks, last := make(plot.ConstantTicks, len(sizes)), math.Inf(-1)
	for i, jobs := range sizes {
		ticks[i].Value = float64(jobs)
		if at := math.Log(float64(jobs)); at-last >= room*0.99 {
			ticks[i].Label, last = strconv.Itoa(jobs), at
		}
	}
	return ticks
}

// logTicks labels round numbers, the more of them the narrower the range.
func logTicks(lo, hi float64) []plot.Tick {
	multiples := []float64{1}
	switch {
	case hi/lo < 10:
		multiples = []float64{1, 1.5, 2, 3, 4, 5, 6, 8}
	case hi/lo < 5000:
		multiples = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for exponent := int(math.Floor(math.Log10(lo))); math.Pow10(exponent) <= hi; exponent++ {
		for _, m := range multiples {
			if x := m * math.Pow10(exponent); lo <= x && x <= hi {
				ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'f', -1, 32)})
			}
		}
	}
	return ticks
}
