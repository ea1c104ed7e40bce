package dev.engineruntime.spring.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

class ProcessOutputTest {

    @Test
    void theReaderOutlivesAShortageOfMemory() throws InterruptedException {
        InputStream pipe = new ByteArrayInputStream("still here\n".getBytes(UTF_8)) {
            private int shortages = 3;

            @Override
            public synchronized int available() {
                if (shortages-- > 0) {
                    throw new OutOfMemoryError("Java heap space");
                }
                return super.available();
            }
        };
        Process process = mock(Process.class);
        when(process.getInputStream()).thenReturn(pipe);
        ProcessOutput output = new ProcessOutput(process, new ProcessLog("a"));
        await().atMost(ofSeconds(30))
                .dontCatchUncaughtExceptions()
                .untilAsserted(() -> assertThat(output.tail()).endsWith("still here"));
        output.close();
    }
}
