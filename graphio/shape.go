package graphio

import (
	"slices"
)

// Almost any text splits into rows whose first two fields could be an edge. The
// checks here catch the tables for which that would give the wrong graph.

// A shape sums up the rows of an edge list.
type shape struct {
	rows           int
	narrow, wide   widthAt // the first of the narrowest rows, and of the widest
	lastWidth      int
	narrowRows     int
	textRows       int // rows with an end that is not a number
	firstTextLine  int
	firstTextLabel string
}

type widthAt struct{ width, line int }

func (s *shape) note(r row, u, v string) {
	s.rows++
	s.lastWidth = len(r.fields)
	if s.rows == 1 || s.lastWidth < s.narrow.width {
		s.narrow, s.narrowRows = widthAt{s.lastWidth, r.line}, 0
	}
	if s.lastWidth == s.narrow.width {
		s.narrowRows++
	}
	if s.lastWidth > s.wide.width {
		s.wide = widthAt{s.lastWidth, r.line}
	}
	if isNumber(u) {
		u = v
	}
	if !isNumber(u) {
		if s.textRows++; s.textRows == 1 {
			s.firstTextLine, s.firstTextLabel = r.line, u
		}
	}
}

func (e *edgeList) checkShape(last scanner) error {
	s := e.shape
	if s.rows > 2 && !last.ended && s.narrowRows == 1 && s.narrow.line == last.line && s.narrow.width < s.wide.width &&
		(e.rows.sep == blanks || last.text[len(last.text)-1] != e.rows.sep) {
		return errorAt(last.line, "the last row is %w: it has %d fields where the others have more", ErrTruncated, s.lastWidth)
	}
	if s.textRows > 0 && 2*s.textRows <= s.rows {
		missing := slices.Contains([]string{"", "na", "nan", "null", "none", "inf", "infinity"}, columnName(s.firstTextLabel))
		if e.format == FormatAuto && (missing || 10*s.textRows <= s.rows || e.counts.konect || e.counts.line > 0) {
			return errorAt(s.firstTextLine, "%w label: %s is not a number, unlike most; if it is a vertex, set the format to %s",
				ErrAmbiguous, quote(s.firstTextLabel), e.plainFormat())
		}
		e.warn(GuessedLayout, s.firstTextLine, "took %s for a vertex, though most labels are numbers", quote(s.firstTextLabel))
	}
	if named := len(e.header.fields); named > 0 {
		if s.wide.width <= named {
			return nil
		}
		if s.narrow.width != s.wide.width && s.textRows > 0 {
			return errorAt(s.wide.line, "the row has %d fields but the header has %d; quote a label that holds the separator", s.wide.width, named)
		}
	}
	if s.wide.width <= e.ends[1]+1 || e.counts.konect {
		return nil
	}
	return e.checkExtraFields()
}

// plainFormat is the format to ask for in order to have the rows taken as they are.
func (e *edgeList) plainFormat() Format {
	if e.rows.sep == blanks || e.rows.spacesToo {
		return SNAP
	}
	if e.rows.sep == '\t' {
		return TSV
	}
	return CSV
}

// checkExtraFields looks at fields after the ends that no header accounts for.
// Weights and times are harmless; neighbours and the rest of a label are not.
func (e *edgeList) checkExtraFields() error {
	s := e.shape
	ragged := s.narrow.width != s.wide.width
	var extras, vertices, words, textLine int
	claimed, _ := natural(e.body[0].fields[0]) // the number of vertices, if this is damaged METIS
	for r, n := e.rows.fork(), 0; (ragged || n < sampleSize) && r.next(); n++ {
		for _, f := range r.row.fields[min(e.ends[1]+1, len(r.row.fields)):] {
			extras++
			if v, _ := natural(f); e.set.find(f) >= 0 || ragged && v >= 1 && v <= claimed {
				vertices++
			}
			if f != "" && !isNumber(f) {
				if words++; words == 1 {
					textLine = r.row.line
				}
			}
		}
	}
	neighbours := vertices == extras || s.wide.width > 4 && words == 0
	switch {
	case ragged && e.format == FormatAuto && neighbours:
		return errorAt(s.wide.line, "%w rows: this one has %d fields and line %d has %d, as in an adjacency list; "+
			"set the format to metis if it is that, or to %s to take two fields a row",
			ErrAmbiguous, s.wide.width, s.narrow.line, s.narrow.width, e.plainFormat())
	case ragged && e.format == FormatAuto && words > 0 && s.textRows > 0:
		return errorAt(s.wide.line, "%w rows: this one has %d fields and line %d has %d; "+
			"quote any label that holds the separator, or set the format to %s to take two fields a row",
			ErrAmbiguous, s.wide.width, s.narrow.line, s.narrow.width, e.plainFormat())
	case ragged:
		e.warn(GuessedLayout, s.wide.line, "rows have from %d to %d fields; took the first two of each for an edge", s.narrow.width, s.wide.width)
	case e.format != FormatAuto:
	case words > 0 && s.textRows > 0:
		e.warn(GuessedLayout, textLine, "took the first two fields of each row for an edge, and ignored the text after them")
	case vertices == extras && s.rows == int(e.set.n) && s.wide.width > 3:
		e.warn(GuessedLayout, s.wide.line, "took the first two fields of each row for an edge, though the rows could be lists of neighbours")
	}
	return nil
}

// looksLikeMatrix recognises an adjacency matrix: one whose rows and columns have
// the same labels, or a bare square of numbers that are all 0 or 1, or are
// symmetric about a zero diagonal.
func looksLikeMatrix(top []sampledRow) bool {
	whole := func(rows, n int) bool { return rows == n || len(top) == sampleSize && n > rows }
	names, body := top[0].fields, top[1:]
	if width, _ := usualWidth(body); len(names) == width && width > 0 {
		names = names[1:] // the corner
	}
	if len(names) > 2 && whole(len(body), len(names)) &&
		slices.EqualFunc(body, names[:len(body)], func(r sampledRow, name string) bool {
			return r.fields[0] == name && !slices.ContainsFunc(r.fields[1:], func(f string) bool { return f != "" && !isNumber(f) })
		}) {
		return true
	}

	n := len(top[0].fields)
	if n < 3 || !whole(len(top), n) || !all(top, func(r row) bool { return len(r.fields) == n }) {
		return false
	}
	binary, symmetric := true, true
	for i, r := range top {
		for j, f := range r.fields {
			x, ok := number(f)
			if !ok {
				return false
			}
			binary = binary && (x == 0 || x == 1)
			symmetric = symmetric && (i != j || x == 0) && (j >= len(top) || f == top[j].fields[i])
		}
	}
	return binary || symmetric
}
