sender: orders@example.com
