// Package mis finds a maximal independent set in the congested clique.
//
// [NewJob] turns a graph into a job with one node for each vertex. [Answer]
// reads the set from the job's outputs, [Decisions] tells which phase settled
// each vertex, and [Verify] checks a set against the graph. The result is always
// a maximal independent set; which one depends on the job's Seed.
//
// The protocol is that of Ghaffari, Gouleakis, Konrad, Mitrović and Rubinfeld
// (2018), as given in Section 5.1 of Censor-Hillel, Maus and Polosukhin,
// "Near-Optimal Scheduling in the Congested Clique". Node 0 is the leader.
//
//  1. [Ranking]: the leader deals out a random order of the vertices.
//  2. [Greedy]: the leader runs the greedy algorithm on longer and longer
//     prefixes of that order, until the degrees of the rest are small.
//  3. [Simulation]: each node gathers the ball around it, and on that ball
//     simulates the algorithm of Ghaffari, "An Improved Distributed Algorithm for
//     Maximal Independent Set" (2016).
//  4. [WrapUp]: the leader collects the edges that are left and finishes.
//
// Time, memory and words follow the size of the graph, and not n². The page
// docs/mis.md in the repository gives the parameters, and says where and why the
// protocol departs from the paper.
package mis
