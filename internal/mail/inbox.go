package mail

import "slices"

// Inbox is the words that one node received, ordered by sender.
type Inbox struct {
	words []Word
	from  []int32
	// spare is set when words is shared with other nodes, as broadcasts are.
	// From then answers out of it, so that no node can alter another's mail.
	spare *[]Word
}

// NewInbox returns the inbox in which from[i] sent words[i]. The senders must
// be in ascending order.
func NewInbox(from []int32, words []Word) Inbox { return Inbox{words: words, from: from} }

// Columns returns the senders and their words, index by index.
func (in Inbox) Columns() (from []int32, words []Word) { return in.from, in.words }

// From returns the words of one sender, or nil.
func (in Inbox) From(sender int) []Word {
	if sender < 0 || sender >= MaxNodes {
		return nil
	}
	lo, found := slices.BinarySearch(in.from, int32(sender))
	if !found {
		return nil
	}
	count, _ := slices.BinarySearch(in.from[lo:], int32(sender+1))
	hi := lo + count
	if in.spare == nil {
		return in.words[lo:hi:hi]
	}
	own := (*in.spare)[lo:hi:hi]
	copy(own, in.words[lo:hi])
	return own
}
