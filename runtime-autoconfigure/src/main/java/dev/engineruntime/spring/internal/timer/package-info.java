/** The one way in which the adapter does something later, or again and again. */
@NullMarked
package dev.engineruntime.spring.internal.timer;

import org.jspecify.annotations.NullMarked;
