/** The kinds of background work that can be watched: one file or folder for each, loaded only with its library. */
@NullMarked
package dev.engineruntime.spring.internal.work;

import org.jspecify.annotations.NullMarked;
