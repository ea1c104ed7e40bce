/** Counts and refuses gRPC calls, and turns their health service. */
@NullMarked
package dev.engineruntime.spring.internal.drain.grpc;

import org.jspecify.annotations.NullMarked;
