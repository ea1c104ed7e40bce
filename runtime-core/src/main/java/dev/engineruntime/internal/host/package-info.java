/**
 * All that a host, such as the Spring adapter, may use of the core, apart from the stateless helpers in {@code text}.
 * Begin at {@link dev.engineruntime.internal.host.HostedEngine}. It is not supported for applications.
 */
@NullMarked
package dev.engineruntime.internal.host;

import org.jspecify.annotations.NullMarked;
