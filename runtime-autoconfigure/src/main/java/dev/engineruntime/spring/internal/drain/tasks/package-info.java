/** Counts the tasks of the application's executors and schedulers, so that the drain can wait for them. */
@NullMarked
package dev.engineruntime.spring.internal.drain.tasks;

import org.jspecify.annotations.NullMarked;
