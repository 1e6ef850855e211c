package route

import "math/bits"

// A cell counts the words that one member of a group (row) has of one kind (col).
type cell struct{ group, row, col, count int }

// colour gives the words of a matrix, whose cells are in row-major order, one
// of n colours each, so that a row or column of t words uses each colour at
// most ⌈t/n⌉ times. Whole multiples of n in a cell take every colour in turn;
// the result lists, by cell, the colours of the count mod n words left over.
//
// Those words are the edges of a bipartite graph in which each row and column
// starts a new vertex after n edges. By König's theorem, n colours suffice.
func colour(matrix []cell, n int) [][]int32 {
	var g edgeColouring
	rows, cols := map[int]*vertex{}, map[int]*vertex{}
	open := func(line map[int]*vertex, index int) *vertex {
		if v := line[index]; v == nil || v.degree == n {
			line[index] = &vertex{}
		}
		line[index].degree++
		return line[index]
	}
	for _, c := range matrix {
		for range c.count % n {
			g.add(open(rows, c.row), open(cols, c.col), n)
		}
	}
	spare, rest := make([][]int32, len(matrix)), g.colours
	for i, c := range matrix {
		spare[i], rest = rest[:c.count%n], rest[c.count%n:]
	}
	return spare
}

type vertex struct {
	degree int
	used   []uint64 // a bit for each colour
	edge   []int32  // by colour, where used
}

func (v *vertex) usedWord(i int) uint64 {
	if i < len(v.used) {
		return v.used[i]
	}
	return 0
}

func (v *vertex) has(c int32) bool { return v.usedWord(int(c/64))>>(c%64)&1 == 1 }

// lowestFree returns the lowest colour that neither vertex uses.
func lowestFree(u, v *vertex) int32 {
	for i := 0; ; i++ {
		if free := ^(u.usedWord(i) | v.usedWord(i)); free != 0 {
			return int32(64*i + bits.TrailingZeros64(free))
		}
	}
}

// edgeColouring is a properly coloured bipartite multigraph.
type edgeColouring struct {
	ends    [][2]*vertex
	colours []int32
	path    []int32
}

func (g *edgeColouring) add(u, v *vertex, n int) {
	c := lowestFree(u, v)
	if int(c) >= n {
		c = lowestFree(u, u)
		g.swapAlong(v, c, lowestFree(v, v))
	}
	g.ends, g.colours = append(g.ends, [2]*vertex{u, v}), append(g.colours, c)
	g.paint(int32(len(g.ends)-1), c)
}

func (g *edgeColouring) paint(e, c int32) {
	g.colours[e] = c
	for _, v := range g.ends[e] {
		for len(v.edge) <= int(c) {
			v.used, v.edge = append(v.used, 0), append(v.edge, make([]int32, 64)...)
		}
		v.used[c/64] |= 1 << (c % 64)
		v.edge[c] = e
	}
}

// swapAlong frees colour a at the column vertex v, where b is free, by swapping
// the two on the path from v that alternates between them. The path enters row
// vertices by colour a, so it misses the one that wants a.
func (g *edgeColouring) swapAlong(v *vertex, a, b int32) {
	g.path = g.path[:0]
	for c, side := a, 0; v.has(c); c, side = a+b-c, 1-side {
		g.path = append(g.path, v.edge[c])
		v = g.ends[v.edge[c]][side]
	}
	for _, e := range g.path {
		for _, end := range g.ends[e] {
			end.used[g.colours[e]/64] &^= 1 << (g.colours[e] % 64)
		}
	}
	for _, e := range g.path {
		g.paint(e, a+b-g.colours[e])
	}
}
