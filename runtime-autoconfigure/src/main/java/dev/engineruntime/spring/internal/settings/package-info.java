/** Reads the {@code engine.*} keys as people write them, and explains what is wrong with them. */
@NullMarked
package dev.engineruntime.spring.internal.settings;

import org.jspecify.annotations.NullMarked;
