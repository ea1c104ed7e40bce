/** The work that takes part in the drain, with one folder for each kind. */
@NullMarked
package dev.engineruntime.spring.internal.drain;

import org.jspecify.annotations.NullMarked;
