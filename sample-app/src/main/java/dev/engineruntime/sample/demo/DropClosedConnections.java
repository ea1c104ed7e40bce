package dev.engineruntime.sample.demo;

import com.zaxxer.hikari.SQLExceptionOverride;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;

/**
 * Lets H2 open again after the fault {@code heap-full} has shut it down. The pool does not know H2's code for that, and
 * tests a connection only after half a second without use, which the relay's polling never leaves it.
 */
public final class DropClosedConnections implements SQLExceptionOverride {

    @java.lang.Override
    public Override adjudicate(SQLException failure) {
        return failure instanceof SQLNonTransientConnectionException ? Override.MUST_EVICT : Override.CONTINUE_EVICT;
    }
}
