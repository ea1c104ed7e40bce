/** Leaves Eureka and Consul at the start of a drain, and joins them again. */
@NullMarked
package dev.engineruntime.spring.internal.drain.registry;

import org.jspecify.annotations.NullMarked;
