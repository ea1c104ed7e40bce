/** Closes WebSocket sessions, on each web stack. */
@NullMarked
package dev.engineruntime.spring.internal.drain.websocket;

import org.jspecify.annotations.NullMarked;
