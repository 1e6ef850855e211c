package graphio

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// unlessCancelled returns load's result, or ctx's error if that comes first:
// a terminal or a pipe can block for ever.
func unlessCancelled(ctx context.Context, load func() (string, error)) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	if ctx.Done() == nil {
		return load()
	}
	type result struct {
		data string
		err  error
	}
	done := make(chan result, 1)
	go func() {
		data, err := load()
		done <- result{data, err}
	}()
	select {
	case r := <-done:
		return r.data, r.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// readAll reads r, which is expected to hold size bytes (0 if unknown).
func readAll(ctx context.Context, r io.Reader, size, limit int64) (string, error) {
	if size > limit {
		return "", &LimitError{"bytes", limit}
	}
	var b strings.Builder
	b.Grow(int(size))
	err := eachChunk(ctx, r, limit, func(chunk []byte) {
		b.Grow(len(chunk)) // doubles, which Write alone would not
		b.Write(chunk)
	})
	return b.String(), err
}

func eachChunk(ctx context.Context, r io.Reader, limit int64, use func([]byte)) error {
	buf := make([]byte, 32<<10)
	for total := int64(0); ctx.Err() == nil; {
		n, err := r.Read(buf)
		if total += int64(n); total > limit {
			return &LimitError{"bytes", limit}
		}
		use(buf[:n])
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

const gzipMagic = "\x1f\x8b"

// containers are the wrappers that are recognised only to be named.
var containers = []struct {
	offset      int
	magic, name string
}{
	{0, gzipMagic, "gzipped twice"},
	{0, "\xfd7zXZ\x00", "compressed with xz"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd"},
	{4, "1AY&SY", "compressed with bzip2"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive"},
	{0, "PK\x03\x04", "a zip archive or a spreadsheet"},
	{0, "\xd0\xcf\x11\xe0", "a spreadsheet"},
	{257, "ustar\x00", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
}

// unpack undoes gzip, if data is gzipped.
func unpack(ctx context.Context, data string, limit int64) (_ string, err error) {
	if strings.HasPrefix(data, gzipMagic) {
		if data, err = gunzip(ctx, data, limit); err != nil {
			return "", err
		}
	}
	for _, c := range containers {
		if len(data) > c.offset && strings.HasPrefix(data[c.offset:], c.magic) {
			return "", fmt.Errorf("the file is %s; unpack it or save it as text first", c.name)
		}
	}
	return data, nil
}

// gunzip keeps the output only while it is in proportion to the input. Past
// that it just measures, and inflates a second time if the stream proves sound
// and within the limit, so that refusing a stream takes little memory.
func gunzip(ctx context.Context, packed string, limit int64) (string, error) {
	const usualRatio = 12
	var (
		kept  strings.Builder
		size  int64
		lines int
	)
	z, err := gzip.NewReader(strings.NewReader(packed))
	if err == nil {
		err = eachChunk(ctx, z, limit, func(chunk []byte) {
			lines += bytes.Count(chunk, []byte{'\n'})
			if size += int64(len(chunk)); size <= usualRatio*int64(len(packed)) {
				kept.Grow(len(chunk))
				kept.Write(chunk)
			}
		})
	}
	var tooLong *LimitError
	switch {
	case errors.As(err, &tooLong):
		return "", fmt.Errorf("%w when decompressed", err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "", errorAt(lines+1, "the gzip stream is %w", ErrTruncated)
	case err != nil:
		return "", errorAt(lines+1, "the gzip stream is damaged: %w", err)
	case size == int64(kept.Len()):
		return kept.String(), nil
	}
	if err := z.Reset(strings.NewReader(packed)); err != nil {
		return "", err
	}
	return readAll(ctx, z, size, limit)
}
