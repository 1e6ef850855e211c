package clique_test

import (
	"fmt"
	"log"

	"github.com/clique/clique"
)

func ExampleToWord() {
	distance, offset := clique.ToWord(2.5), clique.ToWord(-7)
	fmt.Println(clique.FromWord[float64](distance), clique.FromWord[int](offset))
	// Output: 2.5 -7
}

func ExampleAppendWords() {
	type edge struct {
		from, to int
		weight   float64
	}

	// In Send, follow this with out.Send(to, words...).
	words, err := clique.AppendWords(nil, edge{3, 8, 0.25})
	if err != nil {
		log.Fatal(err)
	}

	// In Step, the words are in.From(sender).
	e, err := clique.FromWords[edge](words)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d words: %+v\n", len(words), e)
	// Output: 3 words: {from:3 to:8 weight:0.25}
}
