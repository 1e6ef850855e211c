package clique

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/clique/clique/internal/mail"
)

// cohort is the engine's handle on one job: it holds the typed states, and is
// the only place that calls the user's code.
type cohort[S State] struct {
	protocol Protocol[S]
	input    func(node int) S
	nodes    int
	states   []S
}

func (c *cohort[S]) Open()  { c.states = make([]S, c.nodes) }
func (c *cohort[S]) Close() { c.states = nil }

func (c *cohort[S]) Forget(node int) { clear(c.states[node : node+1]) }

func (c *cohort[S]) Input(node int) (err error) {
	defer blame("Input", &err)
	c.states[node] = c.input(node)
	return nil
}

func (c *cohort[S]) Step(v *mail.Node, in mail.Inbox) (done bool, err error) {
	defer blame("Step", &err)
	s := &c.states[v.ID()]
	if *s, err = c.protocol.Step((*Node)(v), *s, Inbox(in)); err != nil {
		return false, err
	}
	return (*s).Done(), nil
}

func (c *cohort[S]) Send(v *mail.Node, out *mail.Outbox) (err error) {
	defer blame("Send", &err)
	c.protocol.Send((*Node)(v), c.states[v.ID()], (*Outbox)(out))
	return nil
}

func (c *cohort[S]) Counts(v *mail.Node) (send, recv int, err error) {
	defer blame("MsgCounts", &err)
	send, recv = c.protocol.MsgCounts((*Node)(v), c.states[v.ID()])
	return send, recv, nil
}

func (c *cohort[S]) Encode(dst []Word, node int) (words []Word, err error) {
	defer blame("Encode", &err)
	return c.protocol.Encode(dst, c.states[node])
}

func (c *cohort[S]) Decode(node int, src []Word) (err error) {
	defer blame("Decode", &err)
	c.states[node], err = c.protocol.Decode(src)
	return err
}

// blame, when deferred, names the method in *err, and turns a panic into one.
func blame(method string, err *error) {
	switch value := recover().(type) {
	case nil:
		if *err != nil {
			*err = fmt.Errorf("%s: %w", method, *err)
		}
	case error:
		*err = fmt.Errorf("%s: panic%s: %w", method, panicSite(), value)
	default:
		*err = fmt.Errorf("%s: panic%s: %v", method, panicSite(), value)
	}
}

// panicSite returns " at file:line" for the panic being recovered.
func panicSite() string {
	var stack [16]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(3, stack[:])])
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if !strings.HasPrefix(f.Function, "runtime.") && !strings.HasPrefix(f.Function, "internal/") {
			return fmt.Sprintf(" at %s:%d", filepath.Base(f.File), f.Line)
		}
	}
	return ""
}
