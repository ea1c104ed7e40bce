/** Redis's containers for streams and for pub/sub. */
@NullMarked
package dev.engineruntime.spring.internal.work.redis;

import org.jspecify.annotations.NullMarked;
