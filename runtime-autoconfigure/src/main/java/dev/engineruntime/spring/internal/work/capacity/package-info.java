/** The pools that requests wait for: the web server's threads and the database connections. */
@NullMarked
package dev.engineruntime.spring.internal.work.capacity;

import org.jspecify.annotations.NullMarked;
