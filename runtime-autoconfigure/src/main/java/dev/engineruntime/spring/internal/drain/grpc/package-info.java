/** Counts and refuses gRPC calls, and makes the gRPC health service follow the engine's readiness. */
@NullMarked
package dev.engineruntime.spring.internal.drain.grpc;

import org.jspecify.annotations.NullMarked;
