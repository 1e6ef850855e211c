package graphio

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// sampleSize is how many lines or rows from the top a guess is based on.
const sampleSize = 500

var formatOfExtension = map[string]Format{
	".snap": SNAP, ".edges": SNAP, ".edgelist": SNAP, ".el": SNAP,
	".konect": KONECT,
	".csv":    CSV,
	".tsv":    TSV, ".tab": TSV,
	".col": DIMACS, ".clq": DIMACS, ".dimacs": DIMACS,
	".gr":    PACE,
	".graph": METIS, ".mgraph": METIS, ".metis": METIS,
	".mtx": MatrixMarket, ".mm": MatrixMarket,
	".g6": Graph6, ".graph6": Graph6,
}

// foreignFormats would pass for edge lists with odd labels. Each pattern is
// matched at the first line that is not a comment.
var foreignFormats = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{"XML or HTML", regexp.MustCompile(`(?i)^<(\?xml|!doctype|(html|graphml|gexf)(>\s*(<|\n)|\s+\w+[:=]))`)},
	{"JSON", regexp.MustCompile(`^(\{\s*"[^"]*"\s*:|\[\s*(\{|\[|"[^"]*"\s*,|\d+\s*,\s*\d+\s*\],?\s*\n))`)},
	{"Graphviz DOT", regexp.MustCompile(`(?i)^(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`)},
	{"GML", regexp.MustCompile(`(?i)^((creator|version)\s.*\s+)*graph\s*\[`)},
	{"Pajek", regexp.MustCompile(`(?i)^\*(vertices|network)\s`)},
	{"LEDA", regexp.MustCompile(`^LEDA\.GRAPH`)},
	{"UCINET DL", regexp.MustCompile(`(?i)^dl[\s,]+n\s*=`)},
	{"GDF", regexp.MustCompile(`(?i)^nodedef>`)},
	{"a Git LFS pointer", regexp.MustCompile(`^version https://git-lfs`)},
}

// detect chooses a format by the content's signature, else by the file's name,
// else by the shape of the content. It returns SNAP for any edge list that the
// name does not specify, and readEdgeList tells those apart.
func (p *parser) detect() (Format, error) {
	if _, line := p.findBanner(); line > 0 {
		return MatrixMarket, nil
	}
	top := p.lines()
	if !top.scanData() {
		return SNAP, nil
	}
	head := top.text[:min(len(top.text), 1024)] + "\n" + top.rest[:min(len(top.rest), 1024)]
	for _, f := range foreignFormats {
		if f.pattern.MatchString(head) {
			return 0, errorAt(top.line, "this looks like %s, which is not supported; the formats are %s",
				f.name, strings.Join(formatNames[1:], ", "))
		}
	}
	if strings.HasPrefix(top.text, graph6Header) || nautyFormat(top.text) != "" {
		return Graph6, nil
	}
	if f, ok := p.detectProblem(); ok {
		return f, nil
	}
	if f, ok := formatOfName(p.file.Name); ok {
		return f, nil
	}
	switch {
	case looksLikeGraph6(top):
		return Graph6, nil
	case p.looksLikeMETIS(top):
		return METIS, nil
	}
	return SNAP, nil
}

func formatOfName(name string) (Format, bool) {
	name = strings.TrimSuffix(strings.ToLower(filepath.Base(name)), ".gz")
	f, ok := formatOfExtension[filepath.Ext(name)]
	return f, ok
}

// detectProblem recognises DIMACS and PACE, also where the problem line is
// damaged or lost, since "e 1 2" would otherwise be an edge between e and 1.
func (p *parser) detectProblem() (Format, bool) {
	var problem bool
	var others, tagged int
	for s := p.lines(); others+tagged < 20 && s.scanData(); {
		words := firstWords(s.text, 3)
		tag := strings.ToLower(words[0])
		kind, _, _, ok := problemLine(s.text)
		switch {
		case tag == "c":
		case problem && isNatural(tag):
			return PACE, true
		case problem && slices.Contains([]string{"e", "a", "n", "v", "d", "x", "p"}, tag):
			return DIMACS, true
		case ok && (others == 0 || knownProblem(kind)), tag == "p" && len(words) > 1 && knownProblem(words[1]):
			problem = true
		case tag == "e" && len(naturals(words[1:])) == 2:
			tagged++
		case problem:
			return DIMACS, true
		default:
			others++
		}
	}
	return DIMACS, problem || tagged > 0 && others == 0
}

func knownProblem(kind string) bool {
	return slices.Contains([]string{"edge", "edges", "col", "tw", "sp"}, strings.ToLower(kind))
}

// looksLikeGraph6 is given the first line. A row of an edge list has a separator,
// and of the separators only the bar is a graph6 character.
func looksLikeGraph6(s scanner) bool {
	if strings.ContainsFunc(s.text, notGraph6) {
		return false
	}
	n, data, ok := graph6Order(s.text)
	sound := ok && n < 1<<31 && graph6Bytes(n) == int64(len(data))
	coded, bars, lines := 0, 0, 0
	for more := true; more && lines < sampleSize; more = s.scanData() {
		lines++
		if !strings.ContainsFunc(s.text, notGraph6) {
			coded++
		}
		if strings.Contains(s.text, "|") {
			bars++
		}
	}
	return 2*coded > lines && (sound || 2*bars < lines)
}

// looksLikeMETIS reports whether the text, whose first line is given, is
// flawless METIS: the counts are right and both ends list each edge.
func (p *parser) looksLikeMETIS(top scanner) bool {
	h, err := parseMETISHeader(top)
	if err != nil || p.hasHeader != HeaderAuto || h.n > int64(strings.Count(top.rest, "\n"))+1 || h.n == 0 {
		return false
	}
	trial := &parser{config: p.config, ctx: p.ctx, text: p.text}
	if trial.readMETIS() != nil || len(trial.file.Graphs) == 0 || h.m != int64(trial.file.Graphs[0].NumEdges()) ||
		h.m == 0 && trial.warned[CountMismatch] > 0 {
		return false
	}
	width := len(firstWords(top.text, 5))
	for top.scanData() {
		if len(firstWords(top.text, 5)) != width {
			return true
		}
	}
	if h.m == 0 && h.n == 1 {
		return false // "1 0" and a blank line
	}
	p.warn(GuessedLayout, h.line, "read the file as METIS; if it is an edge list, set the format to snap")
	return true
}
