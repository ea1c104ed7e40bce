/** The parts of registries, HTTP/2 servers, gRPC and Kafka in the drain, one file for each library. */
@NullMarked
package dev.engineruntime.spring.internal.drain;

import org.jspecify.annotations.NullMarked;
