/** Counts and refuses requests, and ends streams of events, on each web stack. */
@NullMarked
package dev.engineruntime.spring.internal.drain.http;

import org.jspecify.annotations.NullMarked;
