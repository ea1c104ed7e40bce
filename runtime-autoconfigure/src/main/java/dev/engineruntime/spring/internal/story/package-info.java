/** Records this process on disk, and reads how earlier ones ended. */
@NullMarked
package dev.engineruntime.spring.internal.story;

import org.jspecify.annotations.NullMarked;
