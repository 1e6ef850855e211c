package graphio

import (
	"slices"
	"strings"
	"unicode"
)

// columns are the positions of an edge's two ends in a row.
type columns [2]int

func (c columns) of(r row) (u, v string) { return r.field(c[0]), r.field(c[1]) }

func (c columns) numeric(r row) bool {
	u, v := c.of(r)
	return isNumber(u) && isNumber(v)
}

// The vocabulary of headers, as columnName spells it.
var (
	// endNames make a row a header wherever they stand in it, best first. Both may
	// carry the same one of endAffixes, as in "FromNodeId" and "ToNodeId".
	endNames   = [][2]string{{"source", "target"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"origin", "dest"}, {"from", "to"}}
	endAffixes = []string{"", "id", "node", "nodeid", "vertex", "vertexid", "name", "label", "index"}

	// likelyNames could be labels too. They count only in a row whose fields are
	// not used as labels.
	likelyNames = strings.Fields(`u v i j x y source target src dst from to start end head tail sink
		node vertex id name label neighbor neighbour parent child sender receiver recipient
		user item person friend follower followee followed citing cited ego alter left right
		first second row col column subject object origin destination
		quelle ziel von nach origen destino cible`)

	// otherNames head columns that hold no vertex.
	otherNames = strings.Fields(`weight w value cost length distance capacity count score rating sign
		time timestamp date year type kind relation relationship interaction directed
		index unnamed0 no nr edge edgeid`)
)

// columnName reduces a field to its letters and digits, in lower case.
func columnName(field string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, field[:min(len(field), 100)])
}

// namedEnds finds the columns that a header calls source and target, or the like.
func namedEnds(fields []string) (columns, bool) {
	if len(fields) < 2 || isNatural(fields[0]) && isNatural(fields[1]) {
		return columns{}, false
	}
	at := map[string]int{}
	for i, f := range slices.Backward(fields) {
		at[columnName(f)] = i
	}
	for _, pair := range endNames {
		for _, affix := range endAffixes {
			for _, names := range [][2]string{{pair[0] + affix, pair[1] + affix}, {affix + pair[0], affix + pair[1]}} {
				u, ok1 := at[names[0]]
				v, ok2 := at[names[1]]
				if ok1 && ok2 {
					return columns{min(u, v), max(u, v)}, true
				}
			}
		}
	}
	return columns{}, false
}

// likelyEnds reports whether two fields read like the names of an edge's ends:
// common words for them, or one word with two endings, as in "gene1" and "gene2".
func likelyEnds(a, b string) bool {
	a, b = columnName(a), columnName(b)
	common := func(name string) bool {
		return slices.Contains(likelyNames, name) || slices.Contains(likelyNames, strings.TrimSuffix(name, "id"))
	}
	if a != b && common(a) && common(b) {
		return true
	}
	for _, pair := range append([][2]string{{"1", "2"}, {"0", "1"}, {"a", "b"}, {"x", "y"}, {"start", "end"}}, endNames...) {
		if stem, ok := strings.CutSuffix(a, pair[0]); ok && stem != "" && !isNatural(stem) && b == stem+pair[1] {
			return true
		}
		if stem, ok := strings.CutPrefix(a, pair[0]); ok && len(pair[0]) > 1 && b == pair[1]+stem {
			return true
		}
	}
	return false
}

// describesVertex reports whether two names suit a table of vertices better than
// one of edges.
func describesVertex(a, b string) bool {
	a, b = columnName(a), columnName(b)
	return slices.Contains(otherNames, b) || a == "id" && (b == "label" || b == "name")
}

// plainEnds returns the first two columns that hold more than an arrow.
func plainEnds(rows []sampledRow) columns {
	return firstTwo(maxWidth(rows), columns{0, 1}, func(i int) bool {
		return slices.ContainsFunc(rows, func(r sampledRow) bool {
			f := r.field(i)
			return f != "" && (i != 1 || len(r.fields) < 3 || strings.Trim(f, "-<>=→") != "")
		})
	})
}

// headedEnds returns the first two columns that a header does not rule out.
func headedEnds(header row, body []sampledRow) columns {
	eligible := func(i int) bool {
		name := columnName(header.field(i))
		return name != "" && !slices.Contains(otherNames, name)
	}
	width := len(header.fields)
	c := firstTwo(width, plainEnds(body), eligible)
	// "id" is an end in "id,friend", but numbers the rows in "id,gene1,gene2".
	if columnName(header.field(c[0])) == "id" {
		return firstTwo(width, c, func(i int) bool { return i > c[0] && eligible(i) })
	}
	return c
}

func firstTwo(width int, fallback columns, eligible func(int) bool) columns {
	var found []int
	for i := range width {
		if eligible(i) {
			if found = append(found, i); len(found) == 2 {
				return columns(found)
			}
		}
	}
	return fallback
}

func maxWidth(rows []sampledRow) (width int) {
	for _, r := range rows {
		width = max(width, len(r.fields))
	}
	return width
}
