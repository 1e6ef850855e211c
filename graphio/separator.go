package graphio

import (
	"slices"
	"strings"
)

// A split is how well one separator divides the top of an edge list.
type split struct {
	sep      byte
	named    bool // some row near the top names a source and a target
	rows     int
	pairs    int // rows with two fields or more
	integers int // rows whose first two fields are natural numbers
	uniform  int // rows of the usual width
}

func (s split) works() bool { return s.pairs > 0 && 2*s.pairs >= s.rows }

// score ranks splits, most telling evidence first.
func (s split) score() []int {
	is := func(b bool) int {
		if b {
			return 1
		}
		return 0
	}
	return []int{
		is(s.named && s.sep != blanks),
		is(2*s.integers > s.rows),
		s.integers * is(2*s.integers > s.rows),
		is(s.works() && s.sep != blanks), // labels hold spaces more often than commas
		s.pairs,
		s.uniform,
	}
}

func trySeparator(r rowReader, sep byte) split {
	r.sep = sep
	rows, err := r.sample()
	s := split{sep: sep, rows: len(rows)}
	if err != nil {
		s.rows++
	}
	for i, row := range rows {
		filled := slices.DeleteFunc(slices.Clone(row.fields), func(f string) bool { return f == "" })
		if len(filled) < 2 || sep == ',' && splitsBrackets(row.fields) {
			continue
		}
		s.pairs++
		if isNatural(filled[0]) && isNatural(filled[1]) {
			s.integers++
		}
		if i < maxTitleRows && !s.named {
			_, s.named = namedEnds(row.fields)
		}
	}
	_, s.uniform = usualWidth(rows)
	return s
}

// splitsBrackets reports whether the first comma of a row lay within a tuple or
// a dictionary, as NetworkX writes them.
func splitsBrackets(fields []string) bool {
	f := fields[0]
	return strings.HasPrefix(f, "(") && !strings.Contains(f, ")") || strings.Contains(f, " {'")
}

// openRows chooses the separator and returns a reader at the top of the rows.
func (p *parser) openRows() rowReader {
	r := rowReader{scanner: p.lines()}
	// Spreadsheets declare the separator in a first line such as "sep=;".
	if s := r.scanner; s.scan() {
		if text := strings.Trim(s.text, `" `); len(text) == 5 && strings.EqualFold(text[:4], "sep=") {
			return rowReader{scanner: s, sep: text[4]}
		}
	}
	// In order of preference: a comma is likelier within a field than the others.
	candidates := []byte{'\t', ';', ',', '|', blanks}
	switch p.format {
	case SNAP, KONECT:
		candidates = []byte{blanks}
	case TSV:
		candidates = []byte{'\t'}
	case CSV:
		candidates = []byte{'\t', ';', ',', '|'}
	}
	var splits []split
	for _, sep := range candidates {
		splits = append(splits, trySeparator(r, sep))
	}
	slices.SortStableFunc(splits, func(a, b split) int { return slices.Compare(b.score(), a.score()) })
	best := splits[0]
	if len(splits) > 1 && best.works() && best.sep != '\t' && slices.Equal(best.score(), splits[1].score()) {
		p.warn(GuessedLayout, 0, `both %q and %q divide every row; took %[1]q (a first line %[3]q says otherwise)`,
			best.sep, splits[1].sep, "sep="+string(splits[1].sep))
	}
	if r.sep = best.sep; best.pairs == 0 {
		r.sep = candidates[len(candidates)-1]
	}
	r.spacesToo = r.sep == '\t' && p.format == FormatAuto && 2*best.integers > best.rows
	return r
}
