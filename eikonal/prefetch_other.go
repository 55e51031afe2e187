//go:build !amd64 && !arm64

package eikonal

import "unsafe"

func prefetchLists(_, _, _ []int32) {}

func prefetchItems(unsafe.Pointer, uintptr, []int32) {}
