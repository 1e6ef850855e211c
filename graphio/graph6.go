package graphio

import (
	"strings"
	"unicode/utf8"
)

// A graph6 line is the number of vertices and then the upper triangle of the
// adjacency matrix, column by column, at six bits a byte (Brendan McKay,
// "Description of graph6, sparse6 and digraph6 encodings"). gonum's decoder is
// not used because it takes a damaged line for the empty graph.

const (
	graph6Header = ">>graph6<<"
	graph6Bias   = '?' // the byte for six zero bits
)

func notGraph6(r rune) bool { return r < graph6Bias || r > '~' }

// graph6Order cuts the number of vertices from a non-empty line of graph6 bytes.
func graph6Order(text string) (n int64, data string, ok bool) {
	marks, digits := 0, 1
	switch {
	case strings.HasPrefix(text, "~~"):
		marks, digits = 2, 6
	case text[0] == '~':
		marks, digits = 1, 3
	}
	if len(text) < marks+digits {
		return 0, "", false
	}
	for _, c := range text[marks : marks+digits] {
		n = n<<6 | int64(c-graph6Bias)
	}
	return n, text[marks+digits:], true
}

func graph6Bytes(n int64) int64 { return (n*(n-1)/2 + 5) / 6 }

func (p *parser) readGraph6() error {
	for s := p.lines(); s.scanData(); {
		if text := strings.TrimPrefix(s.text, graph6Header); text != "" {
			if err := p.addGraph6(s.line, text); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) addGraph6(line int, text string) error {
	if name := nautyFormat(text); name != "" {
		return errorAt(line, "this is %s, which is not supported; convert it to graph6", name)
	}
	if i := strings.IndexFunc(text, notGraph6); i >= 0 {
		r, _ := utf8.DecodeRuneInString(text[i:])
		return errorAt(line, "%q cannot occur in graph6", r)
	}
	n, data, ok := graph6Order(text)
	if !ok {
		return errorAt(line, "the graph is %w within its number of vertices", ErrTruncated)
	}
	if err := p.beginGraph(line, n); err != nil {
		return err
	}
	switch need := graph6Bytes(n); {
	case int64(len(data)) < need:
		return errorAt(line, "the graph is %w (%d vertices need %s, found %d)", ErrTruncated, n, plural(need, "data byte"), len(data))
	case int64(len(data)) > need:
		return errorAt(line, "the graph6 line is too long (want %s for %s, found %d)", plural(need, "data byte"), plural(n, "vertex"), len(data))
	}
	u, v := int32(0), int32(1)
	for i := range len(data) {
		if i%pollEvery == pollEvery-1 && p.ctx.Err() != nil {
			return p.ctx.Err()
		}
		for bit := byte(1 << 5); bit > 0; bit >>= 1 {
			if (data[i]-graph6Bias)&bit != 0 {
				if int64(v) >= n {
					return errorAt(line, "the graph6 line is damaged: its padding bits are not zero")
				}
				if err := p.addEdge(line, u, v); err != nil {
					return err
				}
			}
			if u++; u == v {
				u, v = 0, v+1
			}
		}
	}
	p.endGraph(line, n, 0)
	return nil
}

// nautyFormat names the relative of graph6 that the line is in, if any.
func nautyFormat(text string) string {
	coded := len(text) > 1 && !strings.ContainsFunc(text[1:], notGraph6)
	switch {
	case strings.HasPrefix(text, ">>sparse6<<"), coded && (text[0] == ':' || text[0] == ';'):
		return "sparse6"
	case strings.HasPrefix(text, ">>digraph6<<"), coded && text[0] == '&':
		return "digraph6"
	}
	return ""
}
