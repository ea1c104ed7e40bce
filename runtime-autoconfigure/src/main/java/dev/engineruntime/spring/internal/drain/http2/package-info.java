/** Sends GOAWAY on HTTP/2 connections, for each server. */
@NullMarked
package dev.engineruntime.spring.internal.drain.http2;

import org.jspecify.annotations.NullMarked;
