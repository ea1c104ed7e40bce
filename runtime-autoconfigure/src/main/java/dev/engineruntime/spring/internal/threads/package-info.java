/** Reads the JVM's threads: where each waits, whether it makes progress, and what ended it. */
@NullMarked
package dev.engineruntime.spring.internal.threads;

import org.jspecify.annotations.NullMarked;
