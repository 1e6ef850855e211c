package chart

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// visible spells out, as Go does, the characters of s that would act or vanish
// instead of showing: control codes, direction marks and broken UTF-8.
func visible(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		text := s[:size]
		if !strconv.IsGraphic(r) || r == utf8.RuneError && size == 1 {
			text = strings.Trim(strconv.Quote(text), `"`)
		}
		b.WriteString(text)
		s = s[size:]
	}
	return b.String()
}

// clip makes s visible, and cuts it after limit characters.
func clip(s string, limit int) string {
	for i := range s {
		if limit--; limit < 0 {
			return visible(s[:i]) + "…"
		}
	}
	return visible(s)
}

// cell keeps a spreadsheet from taking s for a formula.
func cell(s string) string {
	s = visible(s)
	if first := strings.TrimSpace(s); first != "" && strings.ContainsRune("=+-@", rune(first[0])) {
		return "'" + s
	}
	return s
}

// figure writes x with three decimals, or with three digits if that would be too few.
func figure(x float64) string {
	if 0 < x && x < 0.01 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return strconv.FormatFloat(x, 'f', 3, 64)
}
