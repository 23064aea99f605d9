// Prints the least processor time, in nanoseconds, that libjpeg-turbo takes to
// decode the file argv[1] to grey, with its defaults and a reused decoder.
#include <stdio.h>
#include <time.h>

#include <jpeglib.h>

static unsigned char file[8 << 20], picture[2160][4096];

static long now(void) {
	struct timespec t;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
	return t.tv_sec * 1000000000L + t.tv_nsec;
}

int main(int argc, char **argv) {
	size_t size = fread(file, 1, sizeof file, fopen(argv[argc - 1], "rb"));
	JSAMPROW rows[2160];
	for (int y = 0; y < 2160; y++) rows[y] = picture[y];
	struct jpeg_decompress_struct d;
	struct jpeg_error_mgr errors;
	d.err = jpeg_std_error(&errors);
	jpeg_create_decompress(&d);
	long least = 0;
	for (int round = 0; round < 20; round++) {
		long start = now();
		jpeg_mem_src(&d, file, size);
		jpeg_read_header(&d, TRUE);
		d.out_color_space = JCS_GRAYSCALE;
		jpeg_start_decompress(&d);
		while (d.output_scanline < d.output_height)
			jpeg_read_scanlines(&d, rows + d.output_scanline, d.output_height - d.output_scanline);
		jpeg_finish_decompress(&d);
		long taken = now() - start;
		if (round == 0 || taken < least) least = taken;
	}
	printf("%ld", least);
}
