package shop;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.stereotype.Component;

/** Stands for the client of a price service, whose connection breaks at the fifth poll. */
@Component
class Exchange {

    private final AtomicInteger polls = new AtomicInteger();

    void connect() throws IOException {
        System.out.println("connected");
    }

    void poll() throws IOException {
        if (polls.incrementAndGet() == 5) {
            throw new IOException("Connection reset");
        }
    }

    void disconnect() {
        System.out.println("disconnected");
    }
}
