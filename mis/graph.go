package mis

import (
	"errors"
	"fmt"
	"iter"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"
)

// maxVertices keeps two vertex numbers and a tag within one word.
const maxVertices = 1 << 30

// Graph is the part of gonum's [graph.Graph] that this package needs. A gonum
// graph, a graph from package graphio and an [Adjacency] all fit. Vertex IDs
// may be any distinct numbers.
type Graph interface {
	// Nodes returns all the vertices.
	Nodes() graph.Nodes
	// From returns the neighbours of a vertex.
	From(id int64) graph.Nodes
}

// Adjacency is a [Graph] on the vertices 0 to len−1. Entry v lists v's
// neighbours in any order, so each edge appears at both its ends.
type Adjacency [][]int

// FromEdges returns the graph on the vertices 0 to n−1 that has the given
// edges. One direction of each is enough.
func FromEdges(n int, edges [][2]int) (Adjacency, error) {
	if n < 1 || n > maxVertices {
		return nil, fmt.Errorf("mis: there are %d vertices, want 1 to %d", n, maxVertices)
	}
	a := make(Adjacency, n)
	for i, e := range edges {
		u, v := e[0], e[1]
		if min(u, v) < 0 || max(u, v) >= n {
			return nil, fmt.Errorf("mis: edge %d joins %d and %d, want vertices from 0 to %d", i, u, v, n-1)
		}
		if u == v {
			return nil, fmt.Errorf("mis: edge %d is a self-loop at vertex %d: drop it", i, u)
		}
		a[u], a[v] = append(a[u], v), append(a[v], u)
	}
	return a, nil
}

// Nodes returns the vertices.
func (a Adjacency) Nodes() graph.Nodes { return nodes(len(a), func(i int) int { return i }) }

// From returns the neighbours of id, or none if it is not a vertex.
func (a Adjacency) From(id int64) graph.Nodes {
	if id < 0 || id >= int64(len(a)) {
		return graph.Empty
	}
	return nodes(len(a[id]), func(i int) int { return a[id][i] })
}

func nodes(count int, id func(i int) int) graph.Nodes {
	if count == 0 {
		return graph.Empty
	}
	return iterator.NewImplicitNodes(0, count, func(i int) graph.Node { return simple.Node(id(i)) })
}

func idsOf(nodes graph.Nodes) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for nodes != nil && nodes.Next() {
			if !yield(nodes.Node().ID()) {
				return
			}
		}
	}
}

// vertices returns g's IDs in ascending order, which is the order of the nodes.
func vertices(g Graph) ([]int64, error) {
	if v := reflect.ValueOf(g); g == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("the graph is nil")
	}
	ids := slices.Sorted(idsOf(g.Nodes()))
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			return nil, fmt.Errorf("the graph lists vertex %d twice", ids[i])
		}
	}
	return ids, nil
}

// rows is a graph by node index: each node's neighbours, in ascending order.
type rows struct {
	start      []int
	neighbours []int32
}

func (r rows) len() int            { return len(r.start) - 1 }
func (r rows) of(node int) []int32 { return r.neighbours[r.start[node]:r.start[node+1]] }

// readGraph copies g, and checks that it is simple and undirected.
func readGraph(g Graph) (rows, error) {
	ids, err := vertices(g)
	if err != nil {
		return rows{}, err
	}
	if len(ids) == 0 || len(ids) > maxVertices {
		return rows{}, fmt.Errorf("the graph has %d vertices, want 1 to %d", len(ids), maxVertices)
	}
	r := rows{start: make([]int, 1, len(ids)+1)}
	var row []int32
	for _, v := range ids {
		row = row[:0]
		for u := range idsOf(g.From(v)) {
			node, ok := indexOf(ids, u)
			if !ok {
				return rows{}, fmt.Errorf("vertex %d has the neighbour %d, which is not a vertex", v, u)
			}
			if u == v {
				return rows{}, fmt.Errorf("vertex %d has a self-loop (drop it)", v)
			}
			row = append(row, int32(node))
		}
		slices.Sort(row)
		r.neighbours = append(r.neighbours, slices.Compact(row)...)
		r.start = append(r.start, len(r.neighbours))
	}
	for v := range ids {
		for _, u := range r.of(v) {
			if _, ok := slices.BinarySearch(r.of(int(u)), int32(v)); !ok {
				return rows{}, fmt.Errorf("the graph has an edge from %d to %d but none back "+
					"(list each edge at both ends, or wrap a directed graph in graph.Undirect)", ids[v], ids[u])
			}
		}
	}
	return r, nil
}

// indexOf finds id among ascending ids, at once if they are consecutive.
func indexOf(ids []int64, id int64) (int, bool) {
	if first, last := ids[0], ids[len(ids)-1]; last-first == int64(len(ids)-1) {
		return int(id - first), first <= id && id <= last
	}
	return slices.BinarySearch(ids, id)
}
