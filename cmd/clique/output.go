package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"unicode/utf16"

	"github.com/google/renameio/v2/maybe"
)

// standard is the name of standard input or output, in place of a file's.
const standard = "-"

// A target is a flag that names a file to write.
type target struct {
	flag, path string // the path is empty if the flag is absent
	write      func(io.Writer) error
}

// checkTargets refuses two results in one place.
func checkTargets(g *globals, targets []target) error {
	taken := map[string]string{}
	if g.JSON {
		taken[standard] = "--json"
	}
	for _, t := range targets {
		if t.path == "" {
			continue
		}
		place, name := standard, "standard output"
		if t.path != standard {
			place, name = resolve(t.path), safe(t.path)
		}
		if other, ok := taken[place]; ok {
			return fmt.Errorf("%s and %s would both write to %s", other, t.flag, name)
		}
		taken[place] = t.flag
	}
	return nil
}

// resolve follows symbolic links, so that the file is replaced and not the link.
func resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// probe finds out now, and leaving no trace, whether the targets can be written.
func (a *app) probe(targets []target) error {
	for _, t := range targets {
		if a.peers.first() && t.path != "" && t.path != standard {
			if err := writable(t.path); err != nil {
				return t.failure(err)
			}
		}
	}
	return nil
}

func writable(path string) error {
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir(), os.IsPathSeparator(path[len(path)-1]):
		return errors.New("it names a directory")
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return nil // opening a pipe would wait for its reader
	default:
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		_ = f.Close() // nothing was written
	}
	path = resolve(path)
	// The name is as long as that of the file which is later renamed.
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+"0000000000*")
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func (t target) failure(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err // its path may be a temporary one
	}
	return fmt.Errorf("%s: cannot write %s: %w", t.flag, safe(t.path), err)
}

// deliver prints the result, unless a target takes its place on standard output,
// and writes the targets. One that fails does not keep back the others.
func (a *app) deliver(ctx context.Context, result func(io.Writer) error, targets ...target) error {
	a.console.close()
	if !a.peers.first() {
		return nil
	}
	var failures errorList
	for _, t := range targets {
		switch t.path {
		case "":
		case standard:
			result = t.write
		default:
			if err := t.save(ctx); err != nil {
				failures.add(t.failure(err))
			}
		}
	}
	out := bufio.NewWriterSize(interruptible{ctx, a.stdout}, 64<<10)
	err := result(out)
	if err == nil {
		err = out.Flush()
	}
	if err != nil {
		failures.add(fmt.Errorf("cannot print the result: %w", err))
	}
	return failures.orNil()
}

// save replaces the file in one step, or not at all.
func (t target) save(ctx context.Context) error {
	var content bytes.Buffer
	if err := t.write(&content); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if info, err := os.Stat(t.path); err == nil && !info.Mode().IsRegular() {
		// A pipe or a device must be written to, and not replaced.
		_, err := await(ctx, func() (struct{}, error) { return struct{}{}, os.WriteFile(t.path, content.Bytes(), 0o666) })
		return err
	}
	return maybe.WriteFile(resolve(t.path), content.Bytes(), 0o666)
}

// interruptible stops a long output at an interrupt.
type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}

// writeJSON writes a document as one line. It also escapes the characters that
// JSON allows but a terminal would obey, which can occur only within strings.
func writeJSON[T any](w io.Writer, document T) error {
	text, err := json.Marshal(document)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // keeps its first error for Flush
	for _, r := range string(text) {
		if !hidden(r) {
			_, _ = out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			_, _ = fmt.Fprintf(out, `\u%04x`, unit)
		}
	}
	_ = out.WriteByte('\n')
	return out.Flush()
}
