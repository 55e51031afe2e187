package eikonal

import "unsafe"

// prefetchList asks the processor for a short list, and does not wait for it.
//
//go:noescape
func prefetchList(list []int32)

// prefetchItems does so for the cells or the triangles that some corners belong to.
//
//go:noescape
func prefetchItems(items unsafe.Pointer, size uintptr, corners []int32)
