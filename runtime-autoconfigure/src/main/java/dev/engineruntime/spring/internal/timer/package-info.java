/** The timer thread behind the delayed and repeated tasks of the Spring integration. */
@NullMarked
package dev.engineruntime.spring.internal.timer;

import org.jspecify.annotations.NullMarked;
