package cliquetest

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/clique/clique"
)

// effort says how much of the costly stages a check runs.
type effort struct {
	repeat     bool // spend many runs on a difference that only shows by chance
	schedulers bool
}

// toShrink returns the effort that finds a failure again in a smaller case.
func (e effort) toShrink(f *Failure) effort {
	return effort{repeat: e.repeat || f.Rule == RuleRepeatable || f.Rule == RuleInput, schedulers: f.Rule == RuleSchedulers}
}

func check[S clique.State](c Case[S], e effort) (Stats, *Failure, error) {
	if min(c.MaxRounds, c.MaxWords, c.MaxStateSize) < 0 {
		return Stats{}, nil, fmt.Errorf("cliquetest: %w: MaxRounds, MaxWords and MaxStateSize are %d, %d and %d; want at least 0",
			clique.ErrInvalidOption, c.MaxRounds, c.MaxWords, c.MaxStateSize)
	}
	a := &audit[S]{c: c, comparer: newComparer(c.Compare)}
	f := a.stages(e)
	if a.refusal != nil {
		return a.stats, nil, fmt.Errorf("cliquetest: %w: %w", clique.ErrInvalidOption, a.refusal)
	}
	if f != nil {
		f.job = describe(c.Job)
	}
	return a.stats, f, nil
}

// stages goes from causes to symptoms: nearly any fault would also show as a
// wrong output or as a scheduler that disagrees.
func (a *audit[S]) stages(e effort) *Failure {
	job := a.c.Job
	job.Name = "" // the failure names the job
	if invalid, ok := errors.AsType[*clique.JobError](validate(job)); ok {
		return nowhere.breaks(RuleModel, invalid.Err)
	}
	a.call, a.protocol = newCaller(job), snapshot(job.Protocol)
	wholeProtocol := fullSnapshot(job.Protocol)
	s := start(job, a, a.limit())
	wholeInputs := fullSnapshot(a.twins)

	f := a.run(s)
	if f == nil {
		f = cmp.Or(
			nowhere.differs(RuleProtocolValue, a.diff(wholeProtocol, fullSnapshot(job.Protocol)), "-before +after, up to capacity",
				"the run writes to a buffer in"+protocolAdvice),
			nowhere.differs(RuleInput, a.diff(wholeInputs, fullSnapshot(a.twins)), "-before +after, up to capacity",
				"the run writes to"+inputAdvice),
		)
	}
	if f == nil {
		f = a.rerun(e)
	}
	if f != nil {
		f.scene = a.scene(f, s)
	}
	return f
}

func (a *audit[S]) limit() int { return cmp.Or(a.c.MaxRounds, defaultLimit(a.c.Job.Nodes)) }

// longJob is the round at which an audit makes sure that its job will end,
// before it records thousands more.
const longJob = 256

// run takes the audited stepper to the end of the job.
func (a *audit[S]) run(s *Stepper[S]) *Failure {
	f := s.failure
	for f == nil && !s.Done() {
		if f = s.advance(); f == nil {
			f = a.account(s)
		}
		if f == nil && s.round == longJob {
			f = a.endless()
		}
	}
	if f != nil && f.Rule == RuleRounds {
		f.Err = fmt.Errorf("%w: the node is not done after the limit of %d; make its state Done, or raise Case.MaxRounds", clique.ErrMaxRounds, a.limit())
	}
	for node := 0; f == nil && node < len(a.live); node++ {
		f = a.undisturbed(place{node, s.round - 1})
	}
	return f
}

func (a *audit[S]) endless() *Failure {
	_, err := clique.Sequential(context.Background(), []clique.Job[S]{a.call.job}, clique.WithMaxRounds(a.limit()))
	if late, ok := errors.AsType[*clique.JobError](err); ok && late.Round == a.limit() && errors.Is(late, clique.ErrMaxRounds) {
		return place{late.Node, late.Round}.breaks(RuleRounds, late.Err)
	}
	return nil
}

// rerun is the stages that follow a clean first run.
func (a *audit[S]) rerun(e effort) *Failure {
	f := a.replay(again)
	if f == nil && e.repeat {
		f = a.repeat()
	}
	if f != nil {
		return f
	}
	if f = a.replay(moved); f == nil {
		f = a.verify()
	}
	if f == nil && e.schedulers {
		f = a.schedulers()
	}
	if f == nil {
		return nil
	}
	return cmp.Or(a.repeat(), f) // chance can fail any stage, and is then the cause
}

func (a *audit[S]) verify() *Failure {
	if a.c.Verify == nil {
		return nil
	}
	outputs := show(a.live)
	if err := a.c.Verify(a.live); err != nil {
		f := nowhere.breaksf(RuleOutputs, "Verify: %w", err)
		f.scene = "outputs: " + outputs
		return f
	}
	return nil
}

// scene shows what the failed node had before the round, if the audit got there.
func (a *audit[S]) scene(f *Failure, s *Stepper[S]) string {
	if f.Node < 0 || f.Node >= len(a.trace) || f.Round < 0 {
		return f.scene
	}
	h, inbox := &a.trace[f.Node], s.inboxes[f.Node]
	if f.Round < len(h.turns) {
		inbox = h.turns[f.Round].inbox
	} else if f.Round > len(h.turns) || f.Round != s.round {
		return ""
	}
	return fmt.Sprintf("state before the round: %s\ninbox: %s", show(h.before(f.Round)), cmp.Or(showInbox(inbox), "empty"))
}
