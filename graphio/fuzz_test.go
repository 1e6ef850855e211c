package graphio_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/clique/clique/graphio"
)

// FuzzRead reaches every parser, through detection and through WithFormat.
func FuzzRead(f *testing.F) {
	formats := len(graphio.FormatNames())
	for i, c := range slices.Concat(goodEdgeLists, goodFormats) {
		f.Add(c.text, uint8(0), uint8(0))
		f.Add(c.text, uint8(i%formats), uint8(i%3))
	}
	for _, c := range slices.Concat(badEdgeLists, badFormats) {
		f.Add(c.text, uint8(0), uint8(0))
	}
	f.Add("a,b\tc\n", uint8(graphio.CSV), uint8(0))
	f.Add(gzipped("1 2\n"), uint8(0), uint8(0))
	f.Add("\xff\xfe1\x00 \x002\x00", uint8(0), uint8(0))
	f.Fuzz(func(t *testing.T, text string, format, header uint8) {
		file, err := read("g\x1b", text,
			graphio.WithFormat(graphio.Format(int(format)%formats)), graphio.WithHeader(graphio.Header(header%3)),
			graphio.WithMaxVertices(2000), graphio.WithMaxBytes(1<<16))
		printable := func(message string) {
			if strings.ContainsFunc(message, unicode.IsControl) || len(message) > 2000 {
				t.Errorf("message %q is not one short plain line", message)
			}
		}
		if err != nil {
			if e := (*graphio.Error)(nil); !errors.As(err, &e) || file != nil {
				t.Errorf("got a %T and the file %v", err, file)
			}
			printable(err.Error())
			return
		}
		for _, w := range file.Warnings {
			printable(w.String())
		}
		vertices := 0
		for _, g := range file.Graphs {
			checkInvariants(t, g)
			vertices += g.NumVertices()
		}
		if len(file.Graphs) == 0 || vertices > 2000 || file.Format == graphio.FormatAuto {
			t.Errorf("got %d graphs in %v with %d vertices", len(file.Graphs), file.Format, vertices)
		}
	})
}
