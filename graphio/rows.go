package graphio

import (
	"slices"
	"strings"
)

const (
	blanks     = ' '  // as a separator: any run of white space
	maxColumns = 4096 // bounds the memory that one row can take
)

// A row is one record of an edge list, without its empty fields at the end.
type row struct {
	line   int
	fields []string
	quoted bool // whether its first field was
}

func (r row) field(i int) string {
	if i >= len(r.fields) {
		return ""
	}
	return r.fields[i]
}

// A rowReader splits an edge list into rows, passing over comments and rows that
// are empty. Quoting follows RFC 4180. encoding/csv is not used because it
// cannot separate at runs of blanks, rejects spaces after a closing quote, and
// accepts a quote within a plain field only if it also accepts unclosed ones.
type rowReader struct {
	scanner
	sep byte
	row row
	err error

	// spacesToo admits a row such as "1 2" among numbers that tabs separate.
	spacesToo bool

	// keepComment, if set, sees each comment and can declare it a row.
	keepComment func(line int, text string) bool
}

// fork returns a reader that goes on from the same place.
func (r rowReader) fork() *rowReader {
	r.row.fields = nil
	return &r
}

// next moves to the next row, whose fields are valid until the following call.
func (r *rowReader) next() bool {
	for r.err == nil && r.scan() {
		if isComment(r.text) && !isCellError(r.text) && (r.keepComment == nil || !r.keepComment(r.line, r.text)) {
			continue
		}
		r.row = row{line: r.line, fields: r.row.fields[:0]}
		if r.sep == blanks || r.spacesToo && startsWithSpacedPair(r.text) {
			r.splitAtBlanks()
		} else {
			r.splitAtSeparator()
		}
		for n := len(r.row.fields); n > 0 && r.row.fields[n-1] == ""; n-- {
			r.row.fields = r.row.fields[:n-1]
		}
		if len(r.row.fields) > 0 {
			return r.err == nil
		}
	}
	return false
}

// isCellError reports whether s starts with what a spreadsheet writes for a
// formula that failed. It must not pass for a comment or a label.
func isCellError(s string) bool {
	return strings.HasPrefix(s, "#") && slices.ContainsFunc(
		[]string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"},
		func(value string) bool { return strings.HasPrefix(s, value) })
}

func startsWithSpacedPair(line string) bool {
	field, _, _ := cutByte(line, '\t')
	return strings.IndexByte(field, ' ') >= 0 && len(naturals(firstWords(field, 2))) == 2
}

func (r *rowReader) add(field string) {
	if len(r.row.fields) == maxColumns {
		r.err = errorAt(r.row.line, "the row has more than %d fields; an edge list has one edge a row", maxColumns)
	}
	r.row.fields = append(r.row.fields, field)
}

func (r *rowReader) splitAtBlanks() {
	for s := skipBlanks(r.text); s != "" && r.err == nil; s = skipBlanks(s) {
		var field string
		switch {
		case len(r.row.fields) >= 2 && (s[0] == '{' || isComment(s)):
			return // NetworkX's dictionary of attributes, or a remark
		case s[0] == '"':
			if field, s = r.cutQuoted(s); s != "" && blankWidth(s) == 0 {
				r.strayText(s)
			}
		case s[0] == '(':
			field, s = cutTuple(s)
		default:
			field, s = cutWord(s)
		}
		r.add(field)
	}
}

// cutTuple keeps "(0, 1)", as NetworkX labels the vertices of a grid, in one piece.
func cutTuple(s string) (field, rest string) {
	field, rest = cutWord(s)
	for strings.HasSuffix(field, ",") && skipBlanks(rest) != "" {
		_, rest = cutWord(rest)
		field = s[:len(s)-len(rest)]
	}
	return field, rest
}

func (r *rowReader) splitAtSeparator() {
	for s := r.text; r.err == nil; {
		field, rest, more := cutByte(s, r.sep)
		if strings.HasPrefix(skipBlanks(field), `"`) {
			var stray string
			field, rest = r.cutQuoted(skipBlanks(s))
			if stray, rest, more = cutByte(rest, r.sep); skipBlanks(stray) != "" {
				r.strayText(stray)
			}
		}
		r.add(strings.TrimSpace(field))
		if s = rest; !more {
			return
		}
	}
}

func cutByte(s string, c byte) (before, after string, found bool) {
	if i := strings.IndexByte(s, c); i >= 0 {
		return s[:i], s[i+1:], true
	}
	return s, "", false
}

// cutQuoted reads the quoted field that starts s, over further lines if need be.
func (r *rowReader) cutQuoted(s string) (field, rest string) {
	r.row.quoted = r.row.quoted || len(r.row.fields) == 0
	opened := r.line
	var b strings.Builder
	for s = s[1:]; ; {
		part, after, closed := cutByte(s, '"')
		doubled := strings.HasPrefix(after, `"`)
		if closed && !doubled && b.Len() == 0 {
			return part, after
		}
		b.WriteString(part)
		switch {
		case doubled:
			b.WriteByte('"')
			s = after[1:]
		case closed:
			return b.String(), after
		case r.scan():
			b.WriteByte('\n')
			s = r.text
		default:
			r.err = errorAt(opened, "a quote is never closed; the file may be %w", ErrTruncated)
			return "", ""
		}
	}
}

func (r *rowReader) strayText(s string) {
	r.err = errorAt(r.row.line, "unexpected %s after a closing quote", quote(s))
}

// A sampledRow is a row and the means to read on from it.
type sampledRow struct {
	row
	after rowReader
}

// sample returns the next rows without moving r.
func (r rowReader) sample() (rows []sampledRow, err error) {
	f := r.fork()
	for len(rows) < sampleSize && f.next() {
		kept := f.row
		kept.fields = slices.Clone(kept.fields)
		rows = append(rows, sampledRow{kept, *f.fork()})
	}
	return rows, f.err
}

// usualWidth returns the commonest number of fields and the rows that have it.
// Later rows win a tie, since a title comes first.
func usualWidth(rows []sampledRow) (width, count int) {
	counts := map[int]int{}
	for _, r := range rows {
		w := len(r.fields)
		if counts[w]++; counts[w] >= count {
			width, count = w, counts[w]
		}
	}
	return width, count
}
