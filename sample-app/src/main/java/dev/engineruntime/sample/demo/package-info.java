/** Breaks the sample's surroundings on request. It is active in the {@code demo} profile only: leave it out of a copy. */
@NullMarked
package dev.engineruntime.sample.demo;

import org.jspecify.annotations.NullMarked;
