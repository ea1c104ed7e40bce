/** What readers see: immutable snapshots, the timeline, the probes and the reports. */
@NullMarked
package dev.engineruntime.internal.report;

import org.jspecify.annotations.NullMarked;
