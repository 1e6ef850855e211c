package graphio

import (
	"regexp"
	"slices"
	"strings"
)

// counts are what an edge list says of its own size.
type counts struct {
	line     int // 0 if it says nothing
	vertices int64
	edges    int64
	numbered bool  // the vertices are first, first+1, ..., whether or not they have edges
	first    int64 // 0 or 1
	binding  bool  // fewer edges mean a truncated file

	konect    bool
	bipartite bool  // each column numbers its own vertices from 1
	right     int64 // how many of the vertices are in the second column
}

var snapCounts = regexp.MustCompile(`(?i)^#\s*Nodes:\s*(\d+),?\s+Edges:\s*(\d+)`)

// commentCounts reads the comments at the top: SNAP's "# Nodes: 5 Edges: 4", or
// KONECT's "% sym unweighted" and under it "% EDGES LEFT RIGHT".
func (p *parser) commentCounts() (c counts) {
	kindLine := 0
	for s := p.lines(); s.scan(); {
		text := strings.TrimSpace(s.text)
		if text == "" {
			continue
		}
		if !isComment(text) {
			break
		}
		if m := snapCounts.FindStringSubmatch(text[:min(len(text), 200)]); m != nil {
			ns := naturals(m[1:])
			c.line, c.vertices, c.edges = s.line, ns[0], ns[1]
		}
		words := firstWords(text[1:], 4)
		if text[0] != '%' || len(words) == 0 {
			continue
		}
		if kind := strings.ToLower(words[0]); slices.Contains([]string{"sym", "asym", "bip"}, kind) && len(words) <= 2 {
			c.konect, c.bipartite, kindLine = true, kind == "bip", s.line
		} else if ns := naturals(words); len(ns) == 3 && kindLine > 0 && c.line == 0 {
			c.line, c.edges, c.vertices, c.numbered, c.first = s.line, ns[0], max(ns[1], ns[2]), true, 1
			if c.bipartite {
				c.right = min(ns[2], 1<<61)
				c.vertices = min(ns[1], 1<<61) + c.right
			}
		}
	}
	return c
}

// countRow recognises a first row "n m" or "n n m" that gives the numbers of
// vertices and edges, as in Gset and in many exercises. It looks like an edge,
// so it counts only if the rest of the file bears it out.
func (p *parser) countRow(top []sampledRow) (counts, error) {
	first := top[0]
	ns := naturals(first.fields)
	if len(ns) == 3 && ns[0] == ns[1] {
		ns = ns[1:]
	}
	if len(ns) != 2 || len(top) == 1 || p.hasHeader == HeaderNo {
		return counts{}, nil
	}
	c := counts{line: first.line, vertices: ns[0], edges: ns[1], numbered: true, first: 1, binding: true}
	var rows, largest int64
	for r := first.after.fork(); r.next(); rows++ {
		for i := range 2 {
			v, ok := natural(r.row.field(i))
			if v == 0 {
				c.first = 0
			}
			if largest = max(largest, v); !ok || largest-c.first >= c.vertices {
				return counts{}, nil
			}
		}
	}
	shown := quote(strings.Join(first.fields, " "))
	otherWidth := all(top[1:], func(r row) bool { return len(r.fields) != len(first.fields) })
	noVertex := c.edges > c.vertices+1 // as an edge, it would lead far outside the rest
	switch {
	case rows == c.edges && p.hasHeader == HeaderYes:
		return c, nil
	case rows == c.edges && (otherWidth || noVertex || len(first.fields) == 3):
		p.warn(GuessedLayout, c.line, "took %s for the numbers of vertices and edges; if it is an edge, set the header option to no", shown)
		return c, nil
	case p.hasHeader == HeaderYes:
		c.numbered, c.binding = false, false
		return c, nil
	case rows == c.edges:
		return counts{}, errorAt(c.line, "%w first row: %s could be the numbers of vertices and edges, or an edge; set the header option to yes or no", ErrAmbiguous, shown)
	case otherWidth && rows > 1 || noVertex && rows >= 10:
		return counts{}, errorAt(c.line, "%w first row: %s looks like the numbers of vertices and edges, but %d rows follow; "+
			"if the file is whole and not METIS, set the header option to yes or no", ErrAmbiguous, shown, rows)
	case noVertex && rows > 1:
		p.warn(GuessedLayout, c.line, "took %s for an edge; if it gives the numbers of vertices and edges, set the header option to yes", shown)
	}
	return counts{}, nil
}
