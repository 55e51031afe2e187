//go:build !amd64

package eikonal

import "unsafe"

func prefetchList([]int32) {}

func prefetchItems(unsafe.Pointer, uintptr, []int32) {}
