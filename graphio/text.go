package graphio

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

type wideEncoding struct {
	name, mark string
	width, low int // bytes in a code unit, and which of them is the lowest
	encoding.Encoding
}

// UTF-32 comes first because its little-endian mark begins with UTF-16's.
var wideEncodings = []wideEncoding{
	{"UTF-32LE", "\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32BE", "\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16LE", "\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16BE", "\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// decode turns a file's bytes into UTF-8 with "\n" as the only line end.
func (p *parser) decode(data string) (_ string, err error) {
	marked := strings.HasPrefix(data, byteOrderMark)
	if e, ok := p.findWideEncoding(data); ok {
		if data, err = e.decode(data); err != nil {
			return "", err
		}
	}
	data = unifyLineEnds(data)
	// Files that were joined have marks in the middle; DOS ended files with Ctrl-Z.
	data = strings.TrimSuffix(strings.ReplaceAll(data, byteOrderMark, ""), "\x1a")
	if i := strings.IndexByte(data, 0); i >= 0 {
		return "", errorAt(lineOf(data, i), "found a NUL byte: the file is binary or damaged")
	}
	if utf8.ValidString(data) {
		return data, nil
	}
	return p.decodeWindows1252(data, marked)
}

func (p *parser) findWideEncoding(data string) (wideEncoding, bool) {
	for _, e := range wideEncodings {
		if strings.HasPrefix(data, e.mark) {
			return e, true
		}
	}
	head := data[:min(len(data), 4096)]
	for _, e := range wideEncodings {
		if e.fits(head) {
			p.warn(GuessedEncoding, 0, "the text has no byte-order mark; read it as %s", e.name)
			return e, true
		}
	}
	return wideEncoding{}, false
}

// fits reports whether head, read in e, has no NUL and a fair share of ASCII.
// Digits, separators and line ends see to that share in any language.
func (e wideEncoding) fits(head string) bool {
	units, ascii := 0, 0
	for ; len(head) >= e.width; head = head[e.width:] {
		units++
		switch zeros := strings.Count(head[:e.width], "\x00"); {
		case zeros == e.width:
			return false
		case zeros == e.width-1 && head[e.low] >= '\t' && head[e.low] < utf8.RuneSelf:
			ascii++
		}
	}
	return ascii >= 2 && ascii > units/8
}

func (e wideEncoding) decode(data string) (string, error) {
	text, err := e.NewDecoder().String(data)
	if err != nil {
		return "", err
	}
	if len(data)%e.width != 0 {
		return "", errorAt(lineOf(unifyLineEnds(text), len(text)), "the %s text is %w within a character", e.name, ErrTruncated)
	}
	// The decoder writes U+FFFD for whatever is invalid, which could merge labels.
	if before, _, found := strings.Cut(text, "\ufffd"); found {
		if again, err := e.NewEncoder().String(text); err != nil || again != data {
			return "", errorAt(lineOf(unifyLineEnds(before), len(before)), "the text is not valid %s", e.name)
		}
	}
	return text, nil
}

// decodeWindows1252 decodes the lines of data that are not UTF-8. Unless those
// are all comments, it refuses a file that elsewhere is UTF-8, since one label
// could then be spelled in two ways.
func (p *parser) decodeWindows1252(data string, marked bool) (string, error) {
	var b strings.Builder
	b.Grow(len(data))
	first, legacy, modern := 0, 0, 0 // lines
	for s := (scanner{ctx: p.ctx, rest: data}); s.scan(); {
		comment := isComment(s.text) || strings.HasPrefix(s.text, "c ")
		if utf8.ValidString(s.text) {
			if modern == 0 && !comment && utf8.RuneCountInString(s.text) < len(s.text) {
				modern = s.line
			}
			b.WriteString(s.text)
		} else {
			if first == 0 {
				first = s.line
			}
			if legacy == 0 && !comment {
				legacy = s.line
			}
			for i := range len(s.text) {
				r := charmap.Windows1252.DecodeByte(s.text[i])
				if r == utf8.RuneError {
					r = rune(s.text[i]) // keeps the five unassigned bytes distinct
				}
				b.WriteRune(r)
			}
		}
		if s.ended {
			b.WriteByte('\n')
		}
	}
	switch {
	case legacy > 0 && marked:
		return "", errorAt(legacy, "the line is not UTF-8, though the byte-order mark says so")
	case legacy > 0 && modern > 0:
		return "", errorAt(legacy, "%w encoding: this line is not UTF-8 but line %d is; save the file as UTF-8", ErrAmbiguous, modern)
	}
	p.warn(GuessedEncoding, first, "the text is not UTF-8; read it as Windows-1252")
	return b.String(), nil
}

// unifyLineEnds also takes CR CR LF, which comes of converting twice, as one end.
func unifyLineEnds(s string) string {
	if !strings.Contains(s, "\r") {
		return s
	}
	var b strings.Builder
	b.Grow(len(s))
	for {
		line, rest, found := strings.Cut(s, "\r")
		b.WriteString(line)
		if !found {
			return b.String()
		}
		b.WriteByte('\n')
		if s, found = strings.CutPrefix(rest, "\r\n"); !found {
			s = strings.TrimPrefix(rest, "\n")
		}
	}
}

// lineOf returns the number of the line in which the offset lies.
func lineOf(text string, offset int) int {
	return 1 + strings.Count(text[:min(offset, len(text))], "\n")
}
