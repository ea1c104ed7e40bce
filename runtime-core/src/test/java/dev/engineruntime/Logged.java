package dev.engineruntime;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** What the runtime logs during a test, from INFO up. */
final class Logged extends AppenderBase<ILoggingEvent> implements BeforeEachCallback, AfterEachCallback {

    final List<ILoggingEvent> lines = new CopyOnWriteArrayList<>();

    private final Logger logger = (Logger) LoggerFactory.getLogger(EngineRuntime.class);

    @Override
    public void beforeEach(ExtensionContext test) {
        start();
        logger.addAppender(this);
        logger.setLevel(Level.INFO);
    }

    @Override
    public void afterEach(ExtensionContext test) {
        logger.detachAppender(this);
        logger.setLevel(null);
    }

    /** With the level of each line, and its stack trace. */
    String text() {
        return lines.stream()
                .map(line -> line.getLevel() + " " + line.getFormattedMessage() + " "
                        + ThrowableProxyUtil.asString(line.getThrowableProxy()))
                .collect(Collectors.joining(" "));
    }

    @Override
    protected void append(ILoggingEvent line) {
        lines.add(line);
    }
}
