//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

const tinySweep = "sweep hotspot --nodes 4 --jobs 2 --repeats 1"

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestUnwritablePathsAreRefusedBeforeAnyRun(t *testing.T) {
	t.Chdir(t.TempDir())
	forbid(t, schedulerNames()...)
	must(t, os.Mkdir("dir", 0o777), os.Chmod(put(t, "file", ""), 0o444))
	paths := map[string]string{
		"missing/out": "no such file or directory", "file/out": "not a directory",
		"dir": "it names a directory", "new/": "it names a directory", strings.Repeat("x", 250): "file name too long",
	}
	if os.Geteuid() != 0 {
		paths["file"] = "permission denied"
	}
	for path, cause := range paths {
		command(t, "compare pj --html", path).expect(t, exitFailure, "--html: cannot write "+path+": "+cause)
		command(t, "sweep pj --csv fine --png", path).expect(t, exitFailure, "--png: cannot write "+path+": "+cause)
	}
	same(t, listing(t), []string{"dir", "file"})
}

func TestLinksAndPipesAreWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	want := command(t, tinySweep+" --csv -").Stdout
	must(t, os.Symlink(put(t, "real", "old"), "link"), os.Chmod("real", 0o640), syscall.Mkfifo("pipe", 0o666))

	command(t, tinySweep+" --csv link").expect(t, exitSuccess)
	same(t, content(t, "real"), want)
	info, err := os.Stat("real")
	must(t, err)
	same(t, info.Mode(), 0o640)

	piped := make(chan []byte)
	go func() {
		data, _ := os.ReadFile("pipe")
		piped <- data
	}()
	command(t, tinySweep+" --csv pipe").expect(t, exitSuccess)
	same(t, string(<-piped), want)
}

func TestOneFailedOutputKeepsTheOthers(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("gone", 0o777))
	tamper(t, "auto", func(*result) { must(t, os.Remove("gone")) })
	r, closed := io.Pipe()
	must(t, r.Close())
	execute(t.Context(), system{stdout: closed}, strings.Fields(tinySweep+" --csv gone/s.csv --svg s.svg")...).
		expect(t, exitFailure, "--csv: cannot write gone/s.csv", "cannot print the result")
	same(t, listing(t), []string{"s.svg"})
}

func TestOddFileNames(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, shown := range map[string]string{"a,b c.txt": "a,b c.txt", "\x1b[2J.txt": `"\x1b[2J.txt"`, "caf\xe9.txt": `"caf\xe9.txt"`} {
		if os.WriteFile(name, []byte("1 1\n"), 0o666) != nil {
			continue // the file system insists on UTF-8
		}
		if tr := command(t, "mis", name).expect(t, exitSuccess, shown+": line 1: dropped"); !strings.HasPrefix(tr.Stdout, shown+": 1 vertex") {
			t.Errorf("got %q", tr.Stdout)
		}
	}
}
