/** Asks for a new process when work is dead or hangs and nothing else cures it. */
@NullMarked
package dev.engineruntime.spring.internal.lastresort;

import org.jspecify.annotations.NullMarked;
