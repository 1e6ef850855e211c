package mail

import (
	"math/bits"
	"slices"
	"sync"
)

const (
	minPage     = 1 << 3
	pageClasses = 12
	maxPage     = minPage << (pageClasses - 1)
)

// shelves holds free pages by size class.
type shelves [pageClasses][][]Word

// Depot evens out free pages between pools. It is safe for concurrent use.
type Depot struct {
	mu   sync.Mutex
	free shelves
}

// Pool keeps the pages of consumed logs for the next round. It serves one
// goroutine, and visits its Depot only for whole batches.
type Pool struct {
	Depot *Depot
	free  shelves
}

func pageClass(words int) int { return bits.Len(uint(words-1) / minPage) }

func batchSize(class int) int { return max(1, 256>>class) }

func (p *Pool) get(words int) []Word {
	class := pageClass(words)
	if len(p.free[class]) == 0 {
		p.Depot.trade(&p.free, &p.Depot.free, class)
	}
	free := p.free[class]
	if len(free) == 0 {
		return make([]Word, 0, minPage<<class)
	}
	p.free[class] = free[:len(free)-1]
	return free[len(free)-1]
}

// Put takes back a page that was drained from a log.
func (p *Pool) Put(page []Word) {
	class := pageClass(cap(page))
	p.free[class] = append(p.free[class], page[:0])
	// Keeping a job's worth of pages lets the next job write to warm memory.
	if len(p.free[class]) > 32+batchSize(class) {
		p.Depot.trade(&p.Depot.free, &p.free, class)
	}
}

// trade moves up to a batch of pages from src to dst.
func (d *Depot) trade(dst, src *shelves, class int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	keep := max(0, len(src[class])-batchSize(class))
	if cap(dst[class])-len(dst[class]) < batchSize(class) {
		dst[class] = slices.Grow(dst[class], len(dst[class])) // doubling leaves less garbage than append
	}
	dst[class] = append(dst[class], src[class][keep:]...)
	src[class] = src[class][:keep]
}
