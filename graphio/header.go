package graphio

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 20

// A layout says where in an edge list the edges are.
type layout struct {
	rows   rowReader    // stands before the first edge
	body   []sampledRow // the first edges
	header row          // without fields if there is none
	ends   columns
}

// A verdict is what the first row of a table seems to be.
type verdict int

const (
	isEdge verdict = iota
	probablyEdge
	undecided
	probablyHeader
	isHeader
)

// findLayout separates the titles and the header from the edges. top is the
// sample that r gave, and is not empty.
func (p *parser) findLayout(r rowReader, top []sampledRow) (layout, error) {
	if p.hasHeader == HeaderNo {
		at := 0
		for at < min(len(top)-1, maxTitleRows) && len(top[at].fields) == 1 && !isNumber(top[at].fields[0]) {
			at++
		}
		return p.headless(r, top, at), nil
	}
	if at, ends, ok := findKnownHeader(top); ok {
		return p.headed(top, at, ends, true), nil
	}

	at := countTitles(top)
	v := judge(top[at], top[at+1:])
	if at > 0 && v < undecided {
		ends := plainEnds(top[at:])
		switch {
		case p.hasHeader == HeaderAuto && all(top[at:], ends.numeric):
			return p.headless(r, top, at), nil
		case len(top[at-1].fields) > 1 || ends.numeric(top[at].row):
			// What seemed the last title may be a header of another width.
			at--
			if v = judge(top[at], top[at+1:]); v < undecided && p.hasHeader == HeaderAuto {
				at, v = 0, isEdge
			}
		case len(top[at].fields) == 1:
			return p.headless(r, top, 0), nil // no table at all: the first row will say so
		default:
			v = undecided
		}
	}
	first := top[at]
	shown := quote(strings.Join(first.fields, string(r.sep)))
	switch {
	case p.hasHeader == HeaderYes || v == isHeader:
	case v == probablyHeader:
		p.warn(GuessedLayout, first.line, "took %s for a header; if it is an edge, set the header option to no", shown)
	case v == undecided:
		return layout{}, errorAt(first.line, "%w first row: %s could be a header or an edge; set the header option to yes or no", ErrAmbiguous, shown)
	default:
		if v == probablyEdge {
			p.warn(GuessedLayout, first.line, "took %s for an edge; if it is a header, set the header option to yes", shown)
		}
		return p.headless(r, top, 0), nil
	}
	ends := headedEnds(first.row, top[at+1:])
	return p.headed(top, at, ends, likelyEnds(ends.of(first.row))), nil
}

// findKnownHeader looks for a row that names the ends of an edge, and has only
// titles above it. Names that are merely likely are left to judge in the first row.
func findKnownHeader(top []sampledRow) (at int, ends columns, ok bool) {
	near := top[:min(len(top), maxTitleRows)]
	for i, t := range near {
		if ends, ok := namedEnds(t.fields); ok && !holdsEdges(top[:i], t) {
			return i, ends, true
		}
	}
	for i := 1; i < len(near)-1; i++ {
		t, body := top[i], top[i+1:]
		ends := headedEnds(t.row, body)
		if likelyEnds(ends.of(t.row)) && judge(t, body) > undecided && !holdsEdges(top[:i], t) && !slices.Equal(t.fields, top[0].fields) {
			return i, ends, true
		}
	}
	return 0, columns{}, false
}

// headless returns the layout in which top[at] is the first edge.
func (p *parser) headless(r rowReader, top []sampledRow, at int) layout {
	if p.skipTitles(top[:at]); at > 0 {
		r = top[at-1].after
	}
	l := layout{rows: r, body: top[at:], ends: plainEnds(top[at:])}
	// The last comment above the edges may name the columns: "# time source target".
	var comment scanner
	for s := p.lines(); s.scan() && s.line < top[at].line; {
		if isComment(s.text) {
			comment = s
		}
	}
	names := rowReader{scanner: scanner{ctx: p.ctx, rest: strings.TrimLeft(comment.text, "#%/ \t")}, sep: r.sep}
	if names.next() && len(names.row.fields) == len(top[at].fields) {
		if ends, ok := namedEnds(names.row.fields); ok && ends != l.ends && (ends[1] == ends[0]+1 || r.sep != blanks) {
			l.ends = ends
			p.warnColumns(comment.line, names.row, ends, "")
		}
	}
	return l
}

func (p *parser) warnColumns(line int, names row, ends columns, doubt string) {
	u, v := ends.of(names)
	p.warn(GuessedLayout, line, "took the columns %s and %s for the ends of each edge%s", quote(u), quote(v), doubt)
}

// headed returns the layout in which top[at] is the header. sure says that the
// header's names for the ends were recognised.
func (p *parser) headed(top []sampledRow, at int, ends columns, sure bool) layout {
	p.skipTitles(top[:at])
	l := layout{rows: top[at].after, body: top[at+1:], header: top[at].row, ends: ends}
	switch width, _ := usualWidth(l.body); {
	case width == len(l.header.fields)+1 && rowNumbers(l.body):
		l.header.fields = slices.Insert(l.header.fields, 0, "")
		l.ends = columns{ends[0] + 1, ends[1] + 1}
	case l.rows.sep == blanks && width > 0 && width < len(l.header.fields):
		// Names with spaces in them: their positions say nothing.
		l.ends = plainEnds(l.body)
	case describesVertex(ends.of(l.header)):
		p.warnColumns(l.header.line, l.header, ends, ", though they may not both be vertices")
	case width > 2 && (!sure || ends != headedEnds(l.header, l.body)):
		p.warnColumns(l.header.line, l.header, ends, "")
	}
	return l
}

// rowNumbers recognises the quoted first column, without a name, that R writes.
func rowNumbers(body []sampledRow) bool {
	seen := map[string]bool{}
	return all(body, func(r row) bool {
		fresh := !seen[r.fields[0]]
		seen[r.fields[0]] = true
		return r.quoted && fresh && isNatural(r.fields[0])
	})
}

func (p *parser) skipTitles(titles []sampledRow) {
	for _, t := range titles {
		p.warn(GuessedLayout, t.line, "skipped %s as a title", quote(strings.TrimSpace(strings.Join(t.fields, " "))))
	}
}

func all(rows []sampledRow, ok func(row) bool) bool {
	return !slices.ContainsFunc(rows, func(r sampledRow) bool { return !ok(r.row) })
}

// holdsEdges reports whether any of the rows above a would-be header is an edge.
func holdsEdges(above []sampledRow, header sampledRow) bool {
	ends := plainEnds([]sampledRow{header})
	return slices.ContainsFunc(above, func(r sampledRow) bool {
		return len(r.fields) == len(header.fields) && (ends.numeric(r.row) || recurs(r, ends))
	})
}

// countTitles counts the leading rows that are text and do not fit the table.
// It leaves at least one row.
func countTitles(top []sampledRow) int {
	width, _ := usualWidth(top)
	ends := plainEnds(top[len(top)/2:])
	for i, t := range top[:min(len(top)-1, maxTitleRows)] {
		u, v := ends.of(t.row)
		if v == "" && !isNumber(u) || u == "" && len(t.fields) < width {
			continue
		}
		if len(t.fields) == width || u == "" || isNumber(u) && (v == "" || isNumber(v)) || !isNumber(v) && recurs(t, ends) {
			return i
		}
	}
	return min(len(top)-1, maxTitleRows)
}

// recurs reports whether either end of first, if not a number, is an end of
// some later row that is not just a copy of first.
func recurs(first sampledRow, ends columns) bool {
	a, b := ends.of(first.row)
	labels := slices.DeleteFunc([]string{a, b}, func(s string) bool {
		verbatim, _, _ := strings.Cut(s, `"`) // searching for it is far quicker than splitting rows
		return s == "" || isNumber(s) || !strings.Contains(first.after.rest, verbatim)
	})
	for r := first.after.fork(); len(labels) > 0 && r.next(); {
		if u, v := ends.of(r.row); (u != a || v != b) && (slices.Contains(labels, u) || slices.Contains(labels, v)) {
			return true
		}
	}
	return false
}

// judge weighs whether first is a header to the rows below it.
func judge(first sampledRow, body []sampledRow) verdict {
	body = slices.DeleteFunc(slices.Clone(body), func(r sampledRow) bool { return slices.Equal(r.fields, first.fields) })
	ends := headedEnds(first.row, body)
	u, v := ends.of(first.row)
	likely := likelyEnds(u, v)
	if len(body) == 0 {
		if likely && series(u) != series(v) || likely && len(first.fields) > 2 {
			return probablyHeader
		}
		return isEdge
	}
	plain := plainEnds(body)
	textOverNumbers := func(i int) bool {
		f := first.field(i)
		return f != "" && !isNumber(f) && all(body, func(r row) bool { return isNumber(r.field(i)) })
	}
	var typed, attribute, shared bool
	for i, f := range first.fields {
		typed = typed || textOverNumbers(i)
		if i != ends[0] && i != ends[1] && f != "" {
			inColumn := slices.ContainsFunc(body, func(r sampledRow) bool { return r.field(i) == f })
			shared = shared || inColumn
			attribute = attribute || textOverNumbers(i) && slices.Contains(otherNames, columnName(f))
		}
	}
	switch {
	case first.field(plain[0]) == "" && u != "" && v != "" && ends[0] > plain[0]:
		return probablyHeader // pandas leaves the column of row numbers unnamed
	case u == "0" && v == "1" && all(body, func(r row) bool { return !isNumber(r.field(ends[0])) && !isNumber(r.field(ends[1])) }):
		return undecided // and numbers the columns that have no names
	case ends.numeric(first.row) || u == "" || v == "":
		return isEdge
	case attribute && likely:
		return isHeader
	case attribute:
		return probablyHeader
	case recurs(first, ends):
		if likely && series(u) != series(v) {
			return probablyEdge
		}
		return isEdge
	case slices.ContainsFunc(first.fields, isNumber):
		if textOverNumbers(ends[0]) || textOverNumbers(ends[1]) {
			return undecided
		}
		return isEdge
	case typed && likely:
		return isHeader
	case typed:
		return probablyHeader
	case shared:
		return isEdge
	case alike(u, ends, body) && alike(v, ends, body):
		return probablyEdge
	case likely:
		return probablyHeader
	case first.after.sep == blanks:
		return probablyEdge // such lists seldom have a header that is not a comment
	}
	return undecided
}

// series is equal for labels that are single letters, or differ only in digits.
func series(label string) string {
	if utf8.RuneCountInString(label) == 1 && !isNumber(label) {
		return "\x00"
	}
	return strings.Join(strings.FieldsFunc(label, unicode.IsDigit), "")
}

// alike reports whether label is of one series with a label in body.
func alike(label string, ends columns, body []sampledRow) bool {
	want := series(label)
	return slices.ContainsFunc(body, func(r sampledRow) bool {
		u, v := ends.of(r.row)
		return series(u) == want || series(v) == want
	})
}
