package dev.engineruntime.internal.report;

import dev.engineruntime.Admission;
import dev.engineruntime.internal.model.FailureRecord;
import org.jspecify.annotations.Nullable;

/**
 * What the replicas of a role share, at one moment.
 *
 * @param admission that of the replica which is best placed to take work
 */
record RoleSnapshot(int streak, @Nullable FailureRecord firstFailure, boolean ready, Admission admission) {}
