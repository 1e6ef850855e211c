package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
)

// A heatMap is a recorder's grid as the page shows it.
type heatMap struct {
	Grid, Kinds         template.URL
	LastMachine, Rounds int
	Summary             string
}

// newHeatMap returns nil if nothing was recorded.
func newHeatMap(r *Recorder) *heatMap {
	if r == nil || r.rounds == 0 {
		return nil
	}
	return &heatMap{dataURL(r.grid()), dataURL(r.kindStrip()), r.machines - 1, r.rounds, r.summary()}
}

// grid has a pixel for each cell.
func (r *Recorder) grid() *image.Paletted {
	img := image.NewPaletted(image.Rect(0, 0, len(r.columns), r.bands()), heat)
	for x := range r.columns {
		c := &r.columns[x]
		for y := range r.bands() {
			img.SetColorIndex(x, y, shade(c.load[y]/float64(c.length())))
		}
	}
	return img
}

// kindStrip splits each column by the kinds of its rounds.
func (r *Recorder) kindStrip() *image.Paletted {
	const height = 12
	img := image.NewPaletted(image.Rect(0, 0, len(r.columns), height), kindColours)
	for x := range r.columns {
		c, y, rounds := &r.columns[x], 0, 0
		for kind := range kinds {
			rounds += c.rounds[kind]
			for ; (float64(y)+0.5)/height < float64(rounds)/float64(c.length()); y++ {
				img.SetColorIndex(x, y, uint8(kind))
			}
		}
	}
	return img
}

// summary says in words what the grid shows.
func (r *Recorder) summary() string {
	means := r.means()
	most := slices.Max(means)
	band := slices.Index(means, most)
	who := fmt.Sprintf("machine %d", r.firstOf(band))
	if last := r.firstOf(band+1) - 1; last > r.firstOf(band) {
		who = fmt.Sprintf("machines %d–%d", r.firstOf(band), last)
	}
	slices.Sort(means)
	return fmt.Sprintf("Mean load: %s in the busiest row (%s), %s in the median row.",
		percent(most), who, percent(means[(len(means)-1)/2]))
}

func percent(share float64) string {
	switch {
	case share == 0 || share >= 0.1:
		return fmt.Sprintf("%.0f%%", 100*share)
	case share < 0.001:
		return "under 0.1%"
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

// shades is the number of colours for a load above 0. Sixteen colours in all keep
// a pixel to four bits.
const shades = 15

// shade returns the index in heat of a load. The square root keeps light loads
// apart, and rounding up keeps any load apart from none.
func shade(load float64) uint8 {
	return uint8(min(shades, math.Ceil(shades*math.Sqrt(load))))
}

// heat is white for idle, and then darkens steadily from pale yellow through red.
var heat = func() color.Palette {
	stops := [][3]float64{{255, 246, 208}, {253, 200, 100}, {240, 110, 50}, {190, 30, 50}, {80, 0, 50}}
	palette := color.Palette{color.White}
	for i := range shades {
		at := float64(i*(len(stops)-1)) / (shades - 1)
		lo := min(int(at), len(stops)-2)
		mix := func(c int) uint8 { return uint8(stops[lo][c] + (at-float64(lo))*(stops[lo+1][c]-stops[lo][c])) }
		palette = append(palette, color.RGBA{mix(0), mix(1), mix(2), 255})
	}
	return palette
}()

// kindColours is by clique.Kind. The page's style sheet has the same three.
var kindColours = color.Palette{
	color.RGBA{0x2b, 0x6c, 0xb0, 255},
	color.RGBA{0x4f, 0xc0, 0xa0, 255},
	color.RGBA{0xb8, 0xbe, 0xc8, 255},
}

// legend shows the shades from idle to full.
func legend() template.URL {
	img := image.NewPaletted(image.Rect(0, 0, shades, 1), heat)
	for x := range shades {
		img.SetColorIndex(x, 0, uint8(x+1))
	}
	return dataURL(img)
}

func dataURL(img *image.Paletted) template.URL {
	var b bytes.Buffer
	_ = png.Encode(&b, img) // fails only on an empty image, or on a writer that does
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(b.Bytes()))
}
