package graphio

import (
	"context"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scanner walks over lines. A copy of one goes on from the same place.
type scanner struct {
	ctx   context.Context
	rest  string
	text  string // the current line, without its end
	line  int    // its number
	ended bool   // whether it had a line end
}

func (p *parser) lines() scanner { return scanner{ctx: p.ctx, rest: p.text} }

// scan moves to the next line. On cancellation it acts as if the text had ended.
func (s *scanner) scan() bool {
	if s.line%1024 == 0 && s.ctx.Err() != nil {
		s.rest = ""
	}
	if s.rest == "" {
		return false
	}
	s.line++
	i := strings.IndexByte(s.rest, '\n')
	if s.ended = i >= 0; s.ended {
		s.text, s.rest = s.rest[:i], s.rest[i+1:]
	} else {
		s.text, s.rest = s.rest, ""
	}
	return true
}

// scanData moves to the next line that is neither blank nor a comment, and trims it.
func (s *scanner) scanData() bool {
	for s.scan() {
		if s.text = strings.TrimSpace(s.text); s.text != "" && !isComment(s.text) {
			return true
		}
	}
	return false
}

func (p *parser) lastLine() int {
	if p.text == "" {
		return 0
	}
	return lineOf(p.text, len(p.text)-1)
}

func isComment(line string) bool {
	line = skipBlanks(line)
	return line != "" && (line[0] == '#' || line[0] == '%' || strings.HasPrefix(line, "// "))
}

// blankWidth returns the length of the white space character that starts s, or 0.
func blankWidth(s string) int {
	if c := s[0]; c > ' ' && c < utf8.RuneSelf {
		return 0
	}
	if r, n := utf8.DecodeRuneInString(s); unicode.IsSpace(r) {
		return n
	}
	return 0
}

func skipBlanks(s string) string {
	for s != "" {
		n := blankWidth(s)
		if n == 0 {
			break
		}
		s = s[n:]
	}
	return s
}

// cutWord returns the first run of non-blank characters in s, and what follows.
func cutWord(s string) (word, rest string) {
	s = skipBlanks(s)
	for i := range len(s) {
		if c := s[i]; (c <= ' ' || c >= utf8.RuneSelf) && blankWidth(s[i:]) > 0 {
			return s[:i], s[i:]
		}
	}
	return s, ""
}

// firstWords returns at most the first n words of s.
func firstWords(s string, n int) []string {
	var words []string
	for word, rest := cutWord(s); word != "" && len(words) < n; word, rest = cutWord(rest) {
		words = append(words, word)
	}
	return words
}

// natural parses decimal digits. A number too large for an int64 comes back as
// the largest one, which is past every limit.
func natural(s string) (n int64, ok bool) {
	for i := range len(s) {
		d := int64(s[i] - '0')
		switch {
		case d > 9:
			return 0, false
		case i >= 18 && n > (math.MaxInt64-d)/10:
			n = math.MaxInt64
		default:
			n = 10*n + d
		}
	}
	return n, s != ""
}

// naturals parses every word, or returns nil.
func naturals(words []string) []int64 {
	var ns []int64
	for _, w := range words {
		n, ok := natural(w)
		if !ok {
			return nil
		}
		ns = append(ns, n)
	}
	return ns
}

func isNatural(s string) bool {
	_, ok := natural(s)
	return ok
}

// number parses a number in digits, with a decimal point or comma. Unlike
// strconv it leaves "Nan" and "Inf" to be names.
func number(s string) (float64, bool) {
	if s == "" || !strings.Contains("0123456789+-.", s[:1]) || strings.Trim(s, "0123456789+-.,eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	return x, err == nil
}

func isNumber(s string) bool {
	if isNatural(s) {
		return true
	}
	_, ok := number(s)
	return ok
}
