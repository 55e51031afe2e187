//go:build amd64 || arm64

package eikonal

import "unsafe"

// prefetchLists asks the processor for three short lists, and does not wait for them.
//
//go:noescape
func prefetchLists(a, b, c []int32)

// prefetchItems does so for what lies each index times step bytes into an array.
//
//go:noescape
func prefetchItems(items unsafe.Pointer, step uintptr, indices []int32)
