/** Quartz's jobs, one entry for each job class. */
@NullMarked
package dev.engineruntime.spring.internal.work.quartz;

import org.jspecify.annotations.NullMarked;
