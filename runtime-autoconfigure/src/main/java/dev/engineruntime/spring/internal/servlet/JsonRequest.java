package dev.engineruntime.spring.internal.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.ByteArrayInputStream;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** A request whose body has been read, and is replaced by plain JSON in UTF-8. */
final class JsonRequest extends HttpServletRequestWrapper {

    private final byte[] body;
    private final ByteArrayInputStream unread;

    JsonRequest(HttpServletRequest request, byte[] body) {
        super(request);
        this.body = body;
        this.unread = new ByteArrayInputStream(body);
    }

    @Override
    public String getContentType() {
        return MediaType.APPLICATION_JSON_VALUE;
    }

    @Override
    public String getCharacterEncoding() {
        return UTF_8.name();
    }

    @Override
    public int getContentLength() {
        return body.length;
    }

    @Override
    public long getContentLengthLong() {
        return body.length;
    }

    @Override
    public @Nullable String getHeader(String name) {
        String replaced = replacedHeader(name);
        return replaced != null ? replaced : super.getHeader(name);
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
        String replaced = replacedHeader(name);
        return replaced != null ? Collections.enumeration(List.of(replaced)) : super.getHeaders(name);
    }

    @Override
    @SuppressWarnings("InputStreamSlowMultibyteRead") // At most 4 KiB.
    public ServletInputStream getInputStream() {
        return new ServletInputStream() {
            @Override
            public int read() {
                return unread.read();
            }

            @Override
            public boolean isFinished() {
                return unread.available() == 0;
            }

            @Override
            public boolean isReady() {
                return true;
            }

            @Override
            public void setReadListener(ReadListener listener) {
                throw new IllegalStateException("The body has already been read");
            }
        };
    }

    private @Nullable String replacedHeader(String name) {
        if (name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE)) {
            return getContentType();
        }
        return name.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH) ? String.valueOf(body.length) : null;
    }
}
